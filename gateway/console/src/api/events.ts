import { useQuery } from "@tanstack/react-query";
import { api, unwrap } from "./client";

/** The types of the stored events, with the properties that were seen. */
export function useEventTypes(options?: { enabled?: boolean; refetchInterval?: number }) {
  return useQuery({
    queryKey: ["event-types"],
    queryFn: async () => (await unwrap(api.GET("/event-types"))).data,
    ...options,
  });
}

/** Asks nothing without a type. */
export function useEventProperties(eventType: string) {
  const types = useEventTypes({ enabled: eventType !== "" }).data;
  return types?.find((type) => type.eventType === eventType)?.properties ?? [];
}
