import { config } from "zod";

// The AI SDK's validator would otherwise try to compile code, which the content security policy forbids.
config({ jitless: true });
