import { Route } from "react-router";
import { useCan } from "../../api/session";
import { AreaRoutes, kindRoutes } from "../../catalog/routes";
import { Customer } from "./Customer";
import { CustomerImport } from "./CustomerImport";
import { Customers } from "./Customers";
import { DeadLetters } from "./DeadLetters";
import { Events } from "./Events";
import { OptOuts } from "./OptOuts";
import { Runs } from "./Runs";
import { connectorKind } from "./connectors";
import { pipelineKind } from "./pipelines";
import { schemaKind } from "./schemas";
import { Overlap, segmentKind } from "./segments";

export default function DataPages() {
  return (
    <AreaRoutes home="customers">
      <Route path="customers" element={<Customers />} />
      <Route path="customers/profile" element={<Customer />} />
      <Route path="events" element={<Events />} />
      {useCan()("editor") && <Route path="import" element={<CustomerImport />} />}
      <Route path="opt-outs" element={<OptOuts />} />
      {kindRoutes(segmentKind)}
      <Route path="segments/overlap" element={<Overlap />} />
      {kindRoutes(schemaKind)}
      {kindRoutes(connectorKind)}
      {kindRoutes(pipelineKind)}
      <Route path="runs" element={<Runs />} />
      <Route path="dead-letters" element={<DeadLetters />} />
    </AreaRoutes>
  );
}
