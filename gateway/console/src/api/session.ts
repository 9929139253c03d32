import { useQuery } from "@tanstack/react-query";
import { type Schemas, api, queryClient, unwrap } from "./client";

export type Role = Schemas["User"]["role"];

const ROLES: Role[] = ["viewer", "editor", "admin"];

export function useSession() {
  return useQuery({
    queryKey: ["session"],
    queryFn: () => unwrap(api.GET("/auth/session")),
    staleTime: 60_000,
    refetchOnWindowFocus: true,
  });
}

/** Whether the user has at least a role. */
export function useCan(): (least: Role) => boolean {
  const role = useSession().data?.user?.role ?? "viewer";
  return (least) => ROLES.indexOf(role) >= ROLES.indexOf(least);
}

/** Nothing that was read for one user is shown to the next. */
export function adoptSession(session: Schemas["SessionState"]) {
  queryClient.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== "session" });
  queryClient.setQueryData(["session"], session);
}
