import { isCompanionFileName, isWordsFileName, wordsFinder } from '../../../src/contract/words-beside.ts';

/** A whole disk may be dropped by mistake. `entries` counts files and folders of every kind. */
const DROP_LIMITS = { entries: 2000, depth: 8 };

/** What a computer leaves in folders by itself. A name that begins with a dot is hidden. */
const LITTER = /^(?:\..*|desktop\.ini|thumbs\.db|__MACOSX)$/i;

export interface Dropped {
  /** The files of each folder apart, so that words pair only with sound that lies beside them. */
  groups: File[][];
  /** Why a folder gave nothing. */
  faults: string[];
}

const isFolder = (entry: FileSystemEntry | null): entry is FileSystemDirectoryEntry => entry?.isDirectory === true;
const isFile = (entry: FileSystemEntry): entry is FileSystemFileEntry => entry.isFile;
const fileOf = (entry: FileSystemFileEntry): Promise<File> =>
  new Promise((resolve, reject) => entry.file(resolve, reject));

function soundWithWords(files: readonly FileSystemFileEntry[]): FileSystemFileEntry[] {
  const names = files.map(({ name }) => name);
  const sounds = names.filter((name) => !isCompanionFileName(name) && !isWordsFileName(name));
  const wanted = new Set([...sounds, ...sounds.map(wordsFinder(names))]);
  return files.filter(({ name }) => wanted.has(name));
}

/** All of a folder or none of it, since a host could not tell which part was missing. */
async function readFolder(top: FileSystemDirectoryEntry): Promise<File[][]> {
  let seen = 0;
  async function list(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
    const reader = folder.createReader();
    const entries: FileSystemEntry[] = [];
    // A browser gives them in batches, and then an empty one.
    for (;;) {
      const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
      if (batch.length === 0) return entries.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
      seen += batch.length;
      if (seen > DROP_LIMITS.entries) throw new RangeError(`It holds more than ${DROP_LIMITS.entries} files.`);
      entries.push(...batch.filter(({ name }) => !LITTER.test(name)));
    }
  }
  async function visit(folder: FileSystemDirectoryEntry, depth: number): Promise<File[][]> {
    if (depth > DROP_LIMITS.depth) throw new RangeError(`Its folders go more than ${DROP_LIMITS.depth} deep.`);
    const entries = await list(folder);
    const groups = [await Promise.all(soundWithWords(entries.filter(isFile)).map(fileOf))];
    for (const inner of entries.filter(isFolder)) groups.push(...(await visit(inner, depth + 1)));
    return groups;
  }
  return (await visit(top, 0)).filter((files) => files.length > 0);
}

/** Call it during the drop event, after which the browser empties `transfer`. */
export async function readDrop(transfer: DataTransfer): Promise<Dropped> {
  const items = [...transfer.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const loose = items.flatMap(({ entry, file }) => (file && !isFolder(entry) && !LITTER.test(file.name) ? [file] : []));
  const dropped: Dropped = { groups: [loose], faults: [] };
  for (const folder of items.map(({ entry }) => entry).filter(isFolder)) {
    const refuse = (why: string): number => dropped.faults.push(`The folder ${folder.name} was not added. ${why}`);
    try {
      const groups = await readFolder(folder);
      if (groups.length === 0) refuse('It has no sound files.');
      dropped.groups.push(...groups);
    } catch (error) {
      const isTooBig = error instanceof RangeError;
      refuse(isTooBig ? `${error.message} Drop a part of it at a time.` : 'It cannot be read. Use Choose files.');
    }
  }
  return dropped;
}
