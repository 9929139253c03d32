import { Button } from "@mantine/core";
import { useDisclosure } from "@mantine/hooks";
import { IconHistory } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";
import { useLocation, useNavigate, useParams } from "react-router";
import { api, callRoute } from "../api/client";
import { type Collection, type Entities, nameOf } from "../api/collections";
import { useCan } from "../api/session";
import { asValues } from "../values/values";
import { t } from "../i18n";
import { format } from "../i18n/format";
import { NotFound } from "../ui/problems";
import { ActionButton } from "../ui/buttons";
import { Page } from "../ui/layout";
import { Loaded, Status, Warnings } from "../ui/states";
import { EntityForm } from "./EntityForm";
import { EntityHistory } from "./EntityHistory";
import type { Kind } from "./kind";
import { useEditor } from "./useEditor";

export function EntityPage<C extends Collection>({ kind }: { kind: Kind<C> }) {
  const { id = "" } = useParams();
  const can = useCan();
  const query = useQuery({
    queryKey: [kind.collection, id],
    queryFn: () => callRoute<Entities[C]>("GET", `/${kind.collection}/${encodeURIComponent(id)}?includeDeleted=true`),
    enabled: id !== "new",
    // A form must not start from a version that was read on an earlier visit.
    gcTime: 0,
    refetchInterval: ({ state }) => (state.data && kind.live?.(state.data) ? 1000 : false),
  });
  if (id !== "new") {
    return <Loaded query={query}>{(entity) => <SavedEntity key={id} kind={kind} entity={entity} />}</Loaded>;
  }
  return can(kind.least) ? <NewEntity kind={kind} /> : <NotFound />;
}

function NewEntity<C extends Collection>({ kind }: { kind: Kind<C> }) {
  const given = asValues(useLocation().state);
  const editor = useEditor(kind, undefined, given);
  return (
    <Page title={t(kind.create)} about={t(kind.about)} back={{ to: kind.route, label: kind.title }}>
      <EntityForm kind={kind} editor={editor} />
    </Page>
  );
}

function SavedEntity<C extends Collection>({ kind, entity }: { kind: Kind<C>; entity: Entities[C] }) {
  const editor = useEditor(kind, entity);
  const navigate = useNavigate();
  const [showsHistory, history] = useDisclosure();
  const { report: Report } = kind;
  const remove = async () => {
    await callRoute("DELETE", `/${kind.collection}?id=${entity.id}`);
    await navigate(kind.route, { state: { leaving: true } });
  };
  const restore = () => api.POST("/restore", { params: { query: { entityType: kind.entityType, id: entity.id } } });

  return (
    <Page
      title={nameOf(entity)}
      about={
        entity.deletedAt ? (
          <Status code="deleted" />
        ) : (
          t("Last changed {{time}}", { time: format.time(entity.updatedAt) })
        )
      }
      back={{ to: kind.route, label: kind.title }}
      actions={
        <>
          {useCan()("admin") && (
            <Button variant="default" leftSection={<IconHistory size={16} />} onClick={history.open}>
              {t("History")}
            </Button>
          )}
          {entity.deletedAt ? (
            <ActionButton key="restore" least="admin" variant="filled" run={restore} done={t("Restored")}>
              {t("Restore")}
            </ActionButton>
          ) : (
            !asValues(entity).isSystem && (
              <ActionButton
                least={kind.least}
                run={remove}
                done={t("Deleted")}
                confirm={t("What depends on it is deleted too. An admin can restore it.")}
              >
                {t("Delete")}
              </ActionButton>
            )
          )}
        </>
      }
    >
      <Warnings list={"warnings" in entity ? entity.warnings : []} />
      {Report && !entity.deletedAt && <Report entity={entity} />}
      <EntityForm kind={kind} editor={editor} />
      {showsHistory && (
        <EntityHistory
          id={entity.id}
          onClose={history.close}
          onLoad={entity.deletedAt ? undefined : editor.loadVersion}
        />
      )}
    </Page>
  );
}
