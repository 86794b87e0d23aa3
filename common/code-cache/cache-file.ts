/** What one program has loaded, in one file: the index's size and checksum, the index, then each module's body. */
import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { crc32 } from 'node:zlib';
import { cacheFolder } from '../cache-folder';
import { packageRoot } from '../paths';

const FORMAT = 2;
const HEADER_BYTES = 8;
/** What npm, pnpm and the two kinds of Yarn write in node_modules at each installation. */
const INSTALLATION_RECORDS = ['.package-lock.json', '.modules.yaml', '.yarn-integrity', '.yarn-state.yml'];
/** Room for about ten copies of the package, or versions of Node. The files written longest ago go. */
export const MAX_CACHE_BYTES = 400 * 2 ** 20;

export interface Body {
  source: string;
  /** V8's bytecode for it. */
  code: Buffer;
}

export interface ModuleFacts {
  fingerprint: string;
  /** The file to which each name that it requires has led. */
  imports: Record<string, string>;
}

export interface ModuleNews extends ModuleFacts {
  /** Unset if the stored one still holds, and null for a module that only Node can compile. */
  body?: Body | null;
}

interface Entry extends ModuleFacts {
  place?: [offset: number, size: number, sourceSize: number, checksum: number];
}

interface Index {
  owner: string;
  modules: Record<string, Entry>;
}

/** Differs once a file has been changed, replaced or removed. Unlike mtime, ctime is not put back by tar or `cp -p`. */
export function fingerprintOf(path: string): string {
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : '';
  } catch {
    return '';
  }
}

/** A cache that is missing, damaged or cannot be written only makes a start slower, so nothing here fails. */
export class CacheFile {
  private path = '';
  private owner = '';
  private descriptor?: number;
  private bodiesAt = 0;
  private modules: Record<string, Entry> = {};

  constructor({ filename: program, paths }: NodeJS.Module) {
    const user = [FORMAT, program, process.version, process.arch].join(' ');
    // An installation may move a name to another file without touching either.
    const installations = paths.flatMap((folder) =>
      INSTALLATION_RECORDS.map((name) => fingerprintOf(join(folder, name))),
    );
    this.owner = [user, ...installations].join(' ');
    try {
      const name = relative(join(packageRoot, 'dist'), program).replace(/\W+/g, '-');
      this.path = join(cacheFolder(), 'code', `${name}-${crc32(user).toString(16)}`);
      this.open();
    } catch {
      this.close();
    }
  }

  factsOf(filename: string): ModuleFacts | undefined {
    return this.modules[filename];
  }

  /** Null for a module that only Node can compile. */
  bodyOf(filename: string): Body | null | undefined {
    const { place } = this.modules[filename];
    if (!place) return null;
    const bytes = this.bytesAt(place);
    return bytes && { source: bytes.toString('utf8', 0, place[2]), code: bytes.subarray(place[2]) };
  }

  save(news: Iterable<[string, ModuleNews]>): void {
    if (!this.path) return;
    const draft = `${this.path}.${process.pid}-${Math.random().toString(36).slice(2)}`;
    try {
      fs.mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 });
      const descriptor = fs.openSync(draft, 'wx', 0o600);
      try {
        fs.writeFileSync(descriptor, this.encode(new Map(news)));
      } finally {
        fs.closeSync(descriptor);
      }
      this.close();
      fs.renameSync(draft, this.path);
      this.open();
      removeOldest(dirname(this.path));
    } catch {
      discard(draft);
    }
  }

  private open(): void {
    this.descriptor = fs.openSync(this.path, 'r');
    const { uid, size } = fs.fstatSync(this.descriptor);
    // It holds code, so another user's is not run.
    if (uid !== (process.getuid?.() ?? uid)) return this.close();
    const header = this.read(0, HEADER_BYTES);
    const text = this.read(HEADER_BYTES, Math.min(header.readUInt32LE(0), size));
    const index = crc32(text) === header.readUInt32LE(4) ? (JSON.parse(text.toString()) as Index) : undefined;
    if (index?.owner !== this.owner) return this.close();
    this.modules = index.modules;
    this.bodiesAt = HEADER_BYTES + text.length;
  }

  private close(): void {
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
    this.modules = {};
  }

  private read(offset: number, size: number): Buffer {
    const bytes = Buffer.allocUnsafe(size);
    return bytes.subarray(0, fs.readSync(this.descriptor!, bytes, 0, size, offset));
  }

  /** V8 does not check bytecode, and would crash on damage. */
  private bytesAt([offset, size, , checksum]: NonNullable<Entry['place']>): Buffer | undefined {
    try {
      const bytes = this.read(this.bodiesAt + offset, size);
      return crc32(bytes) === checksum ? bytes : undefined;
    } catch {
      return undefined;
    }
  }

  private encode(news: Map<string, ModuleNews>): Buffer {
    const modules: Record<string, Entry> = {};
    const bodies: Buffer[] = [];
    let offset = 0;
    const place = (bytes: Buffer, sourceSize: number): Entry['place'] => {
      bodies.push(bytes);
      offset += bytes.length;
      return [offset - bytes.length, bytes.length, sourceSize, crc32(bytes)];
    };
    for (const filename of new Set([...Object.keys(this.modules), ...news.keys()])) {
      const stored: Entry | undefined = this.modules[filename];
      const { fingerprint, imports, body }: ModuleNews = news.get(filename) ?? stored;
      if (fingerprint !== fingerprintOf(filename)) continue;
      if (body) {
        const source = Buffer.from(body.source);
        modules[filename] = {
          fingerprint,
          imports,
          place: place(Buffer.concat([source, body.code]), source.length),
        };
      } else if (body === null || (stored?.fingerprint === fingerprint && !stored.place)) {
        modules[filename] = { fingerprint, imports };
      } else if (stored?.fingerprint === fingerprint) {
        const bytes = this.bytesAt(stored.place!);
        if (bytes) modules[filename] = { fingerprint, imports, place: place(bytes, stored.place![2]) };
      }
    }
    const text = Buffer.from(JSON.stringify({ owner: this.owner, modules } satisfies Index));
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt32LE(text.length, 0);
    header.writeUInt32LE(crc32(text), 4);
    return Buffer.concat([header, text, ...bodies]);
  }
}

/** At once, since the program may be at its exit, and a draft that was cut short holds the last of a full disk. */
function discard(path: string): void {
  try {
    fs.unlinkSync(path);
  } catch {
    // It was never made, or is gone already.
  }
}

function removeOldest(folder: string): void {
  const files = fs.readdirSync(folder).flatMap((name) => {
    const path = join(folder, name);
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    return stats ? [{ path, stats }] : [];
  });
  let bytes = 0;
  for (const { path, stats } of files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
    bytes += stats.size;
    if (bytes > MAX_CACHE_BYTES) discard(path);
  }
}
