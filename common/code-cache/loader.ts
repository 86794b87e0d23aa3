/**
 * A `require` that neither searches for nor compiles what it has met before. Each module keeps its own file name and
 * its place in `require.cache`, so stack traces are as ever, and Node's loader shares the same instances.
 */
import { readFileSync } from 'node:fs';
import { createRequire, isBuiltin, Module } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';
import { type CacheFile, type ModuleFacts, type ModuleNews, fingerprintOf } from './cache-file';

const COMMON_JS = /\.c?js$/;
const DYNAMIC_IMPORT = /\bimport(?=\s*\()/g;

type Wrapper = (exports: unknown, require: unknown, module: Module, filename: string, folder: string) => void;

interface Known extends ModuleFacts {
  /** What was compiled in this run; null if Node had to. */
  compiled?: { source: string; script: Script } | null;
}

function scriptOf(source: string, filename: string, cachedData?: Buffer): Script {
  return new Script(source, { filename, lineOffset: -1, cachedData });
}

/** Gives null for what only Node can compile: JSON, an ES module, a syntax error, or a file that calls `import()`. */
function compile(filename: string): Known['compiled'] {
  if (!COMMON_JS.test(filename)) return null;
  try {
    const text = readFileSync(filename, 'utf8').replace(/^#!/, '//');
    const source = `(function (exports, require, module, __filename, __dirname) {\n${text}\n})`;
    // This is a syntax error unless the word stands only in comments and strings.
    if (source.search(DYNAMIC_IMPORT) >= 0) scriptOf(source.replace(DYNAMIC_IMPORT, '@'), filename);
    return { source, script: scriptOf(source, filename) };
  } catch {
    return null;
  }
}

export class Loader {
  private readonly known = new Map<string, Known>();
  /** The files that are as the cache has them. */
  private readonly unchanged = new Set<string>();
  private readonly news = new Set<string>();

  /** `onNews` is called whenever it learns something that the cache lacks. */
  constructor(
    private readonly cache: CacheFile,
    private readonly onNews: () => void,
  ) {}

  /** Takes over the further imports of a module that Node is loading. */
  adopt(module: NodeJS.Module): void {
    module.require = this.requireFor(module);
    if (!this.unchanged.has(module.filename)) this.learn(module.filename, null);
  }

  /** Making bytecode takes time, so it is put off until the caller iterates. */
  *takeNews(): Generator<[string, ModuleNews]> {
    for (const filename of this.news) {
      const known = this.known.get(filename)!;
      const { fingerprint, imports, compiled } = known;
      this.news.delete(filename);
      known.compiled = undefined;
      const body = compiled && { source: compiled.source, code: compiled.script.createCachedData() };
      yield [filename, { fingerprint, imports, body }];
    }
  }

  private about(filename: string): Known {
    let known = this.known.get(filename);
    if (known) return known;
    const [fingerprint, stored] = [fingerprintOf(filename), this.cache.factsOf(filename)];
    if (stored?.fingerprint === fingerprint) this.unchanged.add(filename);
    known = { fingerprint, imports: stored?.fingerprint === fingerprint ? stored.imports : {} };
    this.known.set(filename, known);
    return known;
  }

  private learn(filename: string, compiled?: Known['compiled']): void {
    if (compiled !== undefined) this.about(filename).compiled = compiled;
    this.news.add(filename);
    this.onNews();
  }

  private requireFor(parent: NodeJS.Module): NodeJS.Require {
    const { imports } = this.about(parent.filename);
    let ownRequire: NodeJS.Require | undefined;
    const resolve = (name: string, options?: { paths?: string[] }): string =>
      (ownRequire ??= createRequire(parent.filename)).resolve(name, options);
    // V8 soon optimises `load`. Called directly, this would be compiled into it, again and again.
    const findAndLoad = this.findAndLoad.bind(this, parent, imports, resolve);
    const load = (name: string): unknown => {
      const loaded = Object.hasOwn(imports, name) ? require.cache[imports[name]] : undefined;
      return loaded ? loaded.exports : findAndLoad(name);
    };
    return Object.assign(load, { resolve, cache: require.cache, main: require.main }) as NodeJS.Require;
  }

  private findAndLoad(
    parent: NodeJS.Module,
    imports: Known['imports'],
    resolve: (name: string) => string,
    name: string,
  ): unknown {
    if (isBuiltin(name)) return module.require(name);
    const before = Object.hasOwn(imports, name) ? imports[name] : undefined;
    if (!(before && this.about(before) && this.unchanged.has(before))) {
      imports[name] = resolve(name);
      this.learn(parent.filename);
    }
    return this.load(imports[name], parent);
  }

  private scriptFor(filename: string): Script | undefined {
    const body =
      this.unchanged.has(filename) && this.cache.factsOf(filename) ? this.cache.bodyOf(filename) : undefined;
    if (body === null) return undefined;
    if (body) {
      const script = scriptOf(body.source, filename, body.code);
      // V8 refuses bytecode that was made with other flags.
      if (script.cachedDataRejected) this.learn(filename, { source: body.source, script });
      return script;
    }
    const compiled = compile(filename);
    this.learn(filename, compiled);
    return compiled?.script;
  }

  private load(filename: string, parent: NodeJS.Module): unknown {
    const loaded = require.cache[filename];
    if (loaded) return loaded.exports;
    const module = new Module(filename, parent) as Module & { load(filename: string): void };
    module.filename = filename;
    module.require = this.requireFor(module);
    const script = this.scriptFor(filename);
    require.cache[filename] = module;
    try {
      if (script) {
        const wrapper = script.runInThisContext() as Wrapper;
        wrapper.call(module.exports, module.exports, module.require, module, filename, dirname(filename));
        module.loaded = true;
      } else {
        module.load(filename);
      }
    } finally {
      if (!module.loaded) delete require.cache[filename];
    }
    return module.exports;
  }
}
