/** The SDK tells of problems here and does not throw, so that it never breaks the page around it. */
export function logError(problem: unknown): void {
  console.error("Nextbest:", problem);
}
