import { useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import { type Schemas, callRoute } from "./client";

/** The catalog's collections, which all behave alike. */
export interface Entities {
  offers: Schemas["OfferView"];
  creatives: Schemas["CreativeView"];
  channels: Schemas["ChannelView"];
  placements: Schemas["PlacementView"];
  categories: Schemas["CategoryView"];
  "sub-categories": Schemas["SubCategoryView"];
  "outcome-types": Schemas["OutcomeTypeView"];
  "summary-definitions": Schemas["DefinitionView"];
  "behavioral-metrics": Schemas["MetricView"];
  goals: Schemas["GoalView"];
  "qualification-rules": Schemas["RuleView"];
  "contact-policies": Schemas["PolicyView"];
  "decision-flows": Schemas["FlowView"];
  "flow-routes": Schemas["RouteView"];
  schemas: Schemas["SchemaView"];
  segments: Schemas["SegmentView"];
  connectors: Schemas["ConnectorView"];
  pipelines: Schemas["PipelineView"];
  "algorithm-models": Schemas["ModelView"];
  experiments: Schemas["ExperimentView"];
  agents: Schemas["AgentView"];
}

export type Collection = keyof Entities;

type Listing<T> = T[] | { data: T[]; pagination: Schemas["Pagination"] };

async function readAll<T>(collection: Collection, includeDeleted: boolean): Promise<T[]> {
  const all: T[] = [];
  let cursor = "";
  do {
    const query = new URLSearchParams({ limit: "1000", includeDeleted: String(includeDeleted), cursor });
    const page = await callRoute<Listing<T>>("GET", `/${collection}?${query}`);
    all.push(...(Array.isArray(page) ? page : page.data));
    cursor = Array.isArray(page) ? "" : (page.pagination.nextCursor ?? "");
  } while (cursor);
  return all;
}

/**
 * The whole collection, so that searching it and looking up a name need no further request.
 *
 * @param live whether an entity is still changing by itself
 */
export function useAll<C extends Collection>(
  collection: C,
  includeDeleted = false,
  live?: (entity: Entities[C]) => boolean,
) {
  return useQuery({
    queryKey: [collection, includeDeleted],
    queryFn: () => readAll<Entities[C]>(collection, includeDeleted),
    refetchInterval: ({ state }) => (live && state.data?.some(live) ? 1000 : false),
  });
}

export function nameOf(entity: Entities[Collection]): string {
  return "name" in entity ? entity.name : (entity.decisionFlow?.name ?? entity.id);
}

export function useNames(collection: Collection): (id: string | null | undefined) => string {
  const all = useAll(collection).data;
  const names = useMemo(() => new Map(all?.map((entity) => [entity.id, nameOf(entity)])), [all]);
  return (id) => (id ? (names.get(id) ?? (all ? id : "…")) : "–");
}

export function useCustomerSchemas() {
  return useAll("schemas").data?.filter((schema) => schema.entityType === "customer");
}
