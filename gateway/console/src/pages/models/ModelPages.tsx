import { Route } from "react-router";
import { AreaRoutes, kindRoutes } from "../../catalog/routes";
import { ModelImport } from "./ModelImport";
import { Planning } from "./Planning";
import { experimentKind } from "./experiments";
import { modelKind } from "./models";

export default function ModelPages() {
  return (
    <AreaRoutes home="models">
      {kindRoutes(modelKind)}
      <Route path="models/import" element={<ModelImport />} />
      {kindRoutes(experimentKind)}
      <Route path="planning" element={<Planning />} />
    </AreaRoutes>
  );
}
