// Files on their way in and out of the page.
import type { FileList } from "../state/engine";
import { during, report } from "../state/notices";
import { openFiles } from "../state/opening";

const revokeMilliseconds = 60_000;

async function walk(entry: FileSystemEntry, into: FileList): Promise<void> {
  if (entry.name.startsWith(".")) return;
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    into.push([entry.fullPath.slice(1), file]);
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // A folder is listed in batches, the last of them empty.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return;
    await Promise.all(batch.map((child) => walk(child, into)));
  }
}

export function openDropped(transfer: DataTransfer): void {
  // The items can only be read during the event.
  const items = [...transfer.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const gather = async () => {
    const files: FileList = [];
    for (const { entry, file } of items) {
      if (entry?.isDirectory) await walk(entry, files);
      else if (file) files.push([file.name, file]);
    }
    return files;
  };
  during({ label: "Listing files" }, gather).then(openFiles).catch(report);
}

export function pickFiles(what: "files" | "folder"): void {
  const input = Object.assign(document.createElement("input"), {
    type: "file",
    multiple: true,
    webkitdirectory: what === "folder",
  });
  input.onchange = () => {
    openFiles([...(input.files ?? [])].map((file) => [file.webkitRelativePath || file.name, file])).catch(report);
  };
  input.click();
}

export function download(file: File): void {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), revokeMilliseconds);
}
