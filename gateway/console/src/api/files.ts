import { t } from "../i18n";
import { API_ROOT, type Schemas, csrfHeader, refusalIn, sessionFetch } from "./client";

/** The file is offered only once all of it has come, so a broken export cannot pass for a whole one. */
export async function downloadFile(path: string): Promise<void> {
  const reply = await sessionFetch(API_ROOT + path);
  const content = await reply.blob().catch(() => {
    throw new Error(t("The download broke off. Nothing was saved."));
  });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = /filename="([^"]+)"/.exec(reply.headers.get("Content-Disposition") ?? "")?.[1] ?? "export";
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export interface ImportProgress {
  phase: "sending" | "reading" | "storing";
  rows: number;
  /** From 0 to 1, where it is known. */
  share?: number;
}

function lastEvent(stream: string): { name?: string; data: string } {
  const block = stream.split("\n\n").at(-2) ?? "";
  return { name: /^event: ?(.*)$/m.exec(block)?.[1], data: /^data: ?([^\n]*)/m.exec(block)?.[1] ?? "" };
}

/** With XMLHttpRequest, because fetch does not tell how much it has sent. */
export function importCustomers(file: File, options: URLSearchParams, show: (progress: ImportProgress) => void) {
  return new Promise<Schemas["ImportResult"]>((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", `${API_ROOT}/schemas/import/stream?${options}`);
    Object.entries(csrfHeader()).forEach(([name, value]) => request.setRequestHeader(name, value));
    request.upload.onprogress = (sent) => show({ phase: "sending", rows: 0, share: sent.loaded / sent.total });
    request.onprogress = () => {
      const { name, data } = lastEvent(request.responseText);
      if (name === "progress") {
        const { phase, rows, totalRows } = JSON.parse(data) as ImportProgress & { totalRows: number | null };
        show({ phase, rows, share: totalRows ? rows / totalRows : undefined });
      }
    };
    request.onloadend = () => {
      const { name, data } = lastEvent(request.responseText);
      if (name === "result") resolve(JSON.parse(data) as Schemas["ImportResult"]);
      else reject(new Error(refusalIn(name === "error" ? data : request.responseText)));
    };
    request.send(file);
  });
}

/** Works without TLS too, where browsers withhold crypto.randomUUID. */
export function randomId(): string {
  return crypto.getRandomValues(new Uint32Array(4)).reduce((id, part) => id + part.toString(36), "");
}
