import { AreaRoutes, kindRoutes } from "../../catalog/routes";
import { categoryKind, subCategoryKind } from "./categories";
import { channelKind, placementKind } from "./channels";
import { creativeKind } from "./creatives";
import { flowKind, flowRouteKind } from "./flows";
import { goalKind } from "./goals";
import { metricKind } from "./metrics";
import { offerKind } from "./offers";
import { outcomeTypeKind, summaryKind } from "./outcomes";
import { policyKind } from "./policies";
import { ruleKind } from "./rules";

export default function StudioPages() {
  return (
    <AreaRoutes home="offers">
      {kindRoutes(offerKind)}
      {kindRoutes(creativeKind)}
      {kindRoutes(channelKind)}
      {kindRoutes(placementKind)}
      {kindRoutes(categoryKind)}
      {kindRoutes(subCategoryKind)}
      {kindRoutes(ruleKind)}
      {kindRoutes(policyKind)}
      {kindRoutes(flowKind)}
      {kindRoutes(flowRouteKind)}
      {kindRoutes(outcomeTypeKind)}
      {kindRoutes(goalKind)}
      {kindRoutes(summaryKind)}
      {kindRoutes(metricKind)}
    </AreaRoutes>
  );
}
