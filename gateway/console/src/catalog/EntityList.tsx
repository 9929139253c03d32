import { Anchor, Group, Switch, TextInput } from "@mantine/core";
import { IconPlus, IconSearch } from "@tabler/icons-react";
import { useState } from "react";
import { Link } from "react-router";
import { type Collection, type Entities, nameOf, useAll } from "../api/collections";
import { useCan } from "../api/session";
import { asText, asValues } from "../values/values";
import { counted, t, term } from "../i18n";
import { type Column, DataTable } from "../ui/DataTable";
import { LinkButton } from "../ui/buttons";
import { Note, Page, Section } from "../ui/layout";
import { Empty, Loaded, Status } from "../ui/states";
import type { Kind } from "./kind";

export function EntityList<C extends Collection>({ kind }: { kind: Kind<C> }) {
  const [search, setSearch] = useState("");
  const [withDeleted, setWithDeleted] = useState(false);
  const query = useAll(kind.collection, withDeleted, kind.live);
  const matches = (entity: Entities[C]) => nameOf(entity).toLowerCase().includes(search.trim().toLowerCase());
  const { intro: Intro, related } = kind;

  return (
    <Page
      title={t(kind.title)}
      about={t(kind.about)}
      actions={
        <>
          {related && (
            <LinkButton to={related.to} least={related.least} variant="default">
              {t(related.label)}
            </LinkButton>
          )}
          {!!query.data?.length && <CreateButton kind={kind} />}
        </>
      }
    >
      {Intro && <Intro />}
      <Section>
        <Group>
          <TextInput
            type="search"
            flex="0 1 20rem"
            aria-label={t("Search")}
            placeholder={t("Search")}
            leftSection={<IconSearch size={16} />}
            value={search}
            onChange={({ target }) => setSearch(target.value)}
          />
          <Switch
            mr="auto"
            label={t("Show deleted")}
            checked={withDeleted}
            onChange={({ target }) => setWithDeleted(target.checked)}
          />
          {query.data && <Note>{counted("entries", query.data.filter(matches).length)}</Note>}
        </Group>
        <Loaded query={query}>
          {(all) => (
            <DataTable
              key={search}
              rows={all.filter(matches)}
              columns={columnsOf(kind, all)}
              empty={all.length ? <Empty text={t("Nothing matches.")} /> : <FirstStep kind={kind} />}
            />
          )}
        </Loaded>
      </Section>
    </Page>
  );
}

function columnsOf<C extends Collection>(kind: Kind<C>, all: Entities[C][]): Column<Entities[C]>[] {
  const statusOf = (entity: Entities[C]) => (entity.deletedAt ? "deleted" : asText(asValues(entity).status));
  const status = {
    heading: t("Status"),
    cell: (entity: Entities[C]) => statusOf(entity) && <Status code={statusOf(entity)} />,
  };
  return [
    {
      heading: t("Name"),
      cell: (entity) => (
        <Anchor component={Link} to={`${kind.route}/${entity.id}`} fw={500}>
          {nameOf(entity)}
        </Anchor>
      ),
    },
    ...kind.columns(),
    ...(all.some(statusOf) ? [status] : []),
  ];
}

function CreateButton<C extends Collection>({ kind }: { kind: Kind<C> }) {
  return (
    <LinkButton to={`${kind.route}/new`} least={kind.least} leftSection={<IconPlus size={16} />}>
      {t(kind.create)}
    </LinkButton>
  );
}

function FirstStep<C extends Collection>({ kind }: { kind: Kind<C> }) {
  const { needs } = kind;
  const lacking = useAll(needs?.collection ?? kind.collection).data?.length === 0;
  if (!useCan()(kind.least)) {
    return (
      <Empty text={t("There is nothing here yet. Adding to it needs the role {{role}}.", { role: term(kind.least) })} />
    );
  }
  return (
    <Empty text={t("There is nothing here yet.")}>
      {needs && lacking ? <LinkButton to={needs.to}>{t(needs.step)}</LinkButton> : <CreateButton kind={kind} />}
    </Empty>
  );
}
