/** Decides what to translate, and keeps the regions. docs/translator.md describes the whole. */
import { compileModule } from '../cpu/codegen/module';
import { REGISTER_CALLS } from '../cpu/codegen/register-calls';
import type { HostMemory } from '../cpu/host-memory';
import type { Interpreter } from '../cpu/interpreter/interpreter';
import { MAX_REGIONS, SLOT_REGION_SHIFT, State, SUPERVISOR_SHORTCUTS, USER_SHORTCUTS } from '../cpu/layout';
import type { DirectRange } from '../cpu/ports';
import type { Shortcuts } from '../mmu/shortcuts';
import { type CodePage, CodePages } from './code-pages';
import { type CodeSource, discover } from './discovery';
import { FlatEmitter } from './flat-emitter';
import type { FlatMemory } from './flat-memory';
import { buildFlowGraph } from './flow-graph';
import type { LineAccess, LineCounters } from './line-access';
import { LineEmitter } from './line-emitter';
import { createLineFunctions, LINE_IMPORTS } from './line-functions';
import { type EmitterMaker, writeRegion } from './region-writer';
import { StepEmitter } from './step-emitter';

/** How many runs in the interpreter make a block worth translating. */
const HOT_RUNS = 500;
/** Through the modelled caches, the interpreter is so slow that translating pays sooner. */
const HOT_RUNS_WITH_LINES = 100;
/** Sizes, in instructions. V8's optimiser takes more than linear time over a function. */
const MAX_NEW_REGION = 600;
const MAX_MERGED_REGION = 3000;
/** Beyond this many translated instructions, all are dropped and what is still hot is translated again. */
const MAX_INSTRUCTIONS = 400_000;
/** Beyond this many instructions that reach registers, they are learnt afresh. */
const MAX_REGISTER_SITES = 4096;
const MERGING = {
  /** One crossing between regions in so many is sampled. A prime, so that no cycle of regions hides. */
  SAMPLE_PERIOD: 4099,
  /** Regions are merged once there have been this many crossings for each instruction to translate again. */
  CROSSINGS_PER_INSTRUCTION: 1000,
};
const EARLY_MERGING: typeof MERGING = { SAMPLE_PERIOD: 2, CROSSINGS_PER_INSTRUCTION: 0.1 };
/** A slot that will not be hot for a long time. */
const COLD = -(2 ** 31);

interface Region {
  readonly number: number;
  readonly supervisor: boolean;
  readonly size: number;
  readonly isFlat: boolean;
  readonly pages: ReadonlySet<CodePage>;
  /** The entries that slots lead to. */
  readonly entries: readonly { address: number; page: CodePage }[];
  /** How often control has passed between this region and others, in either direction. */
  readonly crossings: Map<Region, number>;
}

/** Totals since the core was made. */
export interface TranslatorCounters {
  regionsTranslated: number;
  instructionsTranslated: number;
  /** Those of the regions that were made by merging others. */
  mergedRegions: number;
  /** Those that took main memory for flat. */
  flatRegions: number;
  lines?: LineCounters;
}

export class Translator {
  readonly counters: TranslatorCounters = {
    regionsTranslated: 0,
    instructionsTranslated: 0,
    mergedRegions: 0,
    flatRegions: 0,
  };
  /** Set once regions use the lines of modelled caches. */
  lines?: LineAccess;
  private lineFunctions?: WebAssembly.Exports;
  private readonly pages: CodePages;
  private readonly regions = new Map<number, Region>();
  private readonly freeNumbers = Array.from(
    { length: MAX_REGIONS - 1 },
    (_, index) => MAX_REGIONS - 1 - index,
  );
  /** The addresses of the instructions that reach registers, as signed numbers. */
  private readonly registerSites = new Set<number>();
  private readonly merging: typeof MERGING;
  private size = 0;

  /** @param hotRuns With 0, blocks are translated before they have ever run. */
  constructor(
    private readonly memory: HostMemory,
    shortcuts: Shortcuts,
    private readonly interpreter: Interpreter,
    private readonly flat: FlatMemory,
    private readonly hotRuns = HOT_RUNS,
    mergeEarly = false,
  ) {
    this.merging = mergeEarly ? EARLY_MERGING : MERGING;
    this.pages = new CodePages(memory, shortcuts, (page) => this.removeRegionsOf(page));
    shortcuts.observer = flat;
    flat.onLost = () => this.removeRegions(({ isFlat }) => isFlat);
    memory.words[State.HOT_RUNS >> 2] = hotRuns;
    memory.words[State.CROSSINGS_TO_SAMPLE >> 2] = this.merging.SAMPLE_PERIOD;
  }

  powerOn(): void {
    this.flat.powerOn();
  }

  /** What a fetch shortcut holds for the granule that ends at host address `top`. */
  codePageOf(address: number, supervisor: boolean, top: number, cached: boolean): number {
    if (cached) this.lines?.forgetCheckedLines();
    return this.pages.pageFor(address, supervisor, top, cached).slots;
  }

  /** A guest that never turns a cache on keeps the faster regions that know nothing of them. */
  useLines(lines: LineAccess): void {
    if (this.lines) return;
    this.lines = lines;
    this.lineFunctions = createLineFunctions(this.memory, lines);
    this.memory.words[State.HOT_RUNS >> 2] = Math.min(this.hotRuns, HOT_RUNS_WITH_LINES);
    this.pages.clear();
  }

  /** Translates from a block that has become hot, in the granule that ends at `top`. */
  translateHot(address: number, supervisor: boolean, top: number, cached: boolean): void {
    if (this.size > MAX_INSTRUCTIONS || this.freeNumbers.length === 0) return this.pages.clear();
    const page = this.pages.pageFor(address, supervisor, top, cached);
    this.memory.words[page.slotOf(address)] = COLD;
    this.translate([address], supervisor, MAX_NEW_REGION);
  }

  /** The instruction at an address has reached a register. If it was translated for memory alone, it will be again. */
  expectRegisters(address: number, supervisor: boolean): void {
    const { registerSites } = this;
    if (registerSites.has(address | 0)) return;
    if (registerSites.size === MAX_REGISTER_SITES) registerSites.clear();
    registerSites.add(address | 0);
    const page = this.pages.latest(address, supervisor);
    if (page?.hasTranslated(address)) this.removeRegionsOf(page);
  }

  /** Notes a crossing between two regions, and merges them when that would have paid for itself. */
  sampleCrossing(): void {
    const { words } = this.memory;
    words[State.CROSSINGS_TO_SAMPLE >> 2] = this.merging.SAMPLE_PERIOD;
    const from = this.regions.get(words[State.PREVIOUS_REGION >> 2]);
    const to = this.regions.get(words[State.NEXT_REGION >> 2]);
    if (!from || !to || from === to || from.supervisor !== to.supervisor) return;
    const crossings = (from.crossings.get(to) ?? 0) + this.merging.SAMPLE_PERIOD;
    from.crossings.set(to, crossings);
    to.crossings.set(from, crossings);
    for (const hub of [from, to]) if (this.mergeAround(hub)) return;
  }

  /** Takes in all neighbours that are worth their own size at once, so that a large region is seldom redone. */
  private mergeAround(hub: Region): boolean {
    const { CROSSINGS_PER_INSTRUCTION } = this.merging;
    const members = [hub];
    let [size, saved] = [hub.size, 0];
    for (const [other, crossings] of [...hub.crossings].sort(([a, x], [b, y]) => y / b.size - x / a.size)) {
      if (crossings < (other.size * CROSSINGS_PER_INSTRUCTION) / 4) break;
      if (size + other.size > MAX_MERGED_REGION) continue;
      members.push(other);
      size += other.size;
      saved += crossings;
    }
    if (saved < size * CROSSINGS_PER_INSTRUCTION) return false;
    const { supervisor } = hub;
    const entries = members.flatMap((member) => member.entries);
    const current = entries.filter(({ address, page }) => this.pages.latest(address, supervisor) === page);
    for (const member of members) this.remove(member);
    const before = this.counters.regionsTranslated;
    this.translate(
      current.map(({ address }) => address),
      supervisor,
      MAX_MERGED_REGION + MAX_NEW_REGION,
    );
    this.counters.mergedRegions += this.counters.regionsTranslated - before;
    return true;
  }

  private translate(seeds: readonly number[], supervisor: boolean, limit: number): void {
    const { words } = this.memory;
    const discovery = discover(this.source(supervisor), seeds, limit);
    if (discovery.entries.size === 0) return;
    this.lines?.forgetCheckedLines();
    const graph = buildFlowGraph(discovery);
    const number = this.freeNumbers.pop() as number;
    const flatRange = this.lines ? undefined : this.flat.take();
    const body = writeRegion(
      graph,
      number,
      supervisor ? SUPERVISOR_SHORTCUTS : USER_SHORTCUTS,
      this.chooseEmitter(flatRange),
    );
    const name = `guest_${seeds[0].toString(16)}`;
    // The V8 of Node 20 optimises a wrapper for each type of import, which takes longer than a small region does.
    const callsOut = [...discovery.steps.values()].some(({ reachesRegisters }) => reachesRegisters);
    const module = compileModule({
      imports: this.lines ? LINE_IMPORTS : callsOut ? REGISTER_CALLS : [],
      functions: [{ name, parameters: 1, body }],
    });
    const { regions, regionImports } = this.interpreter;
    const host = { ...regionImports, ...this.lineFunctions };
    regions.set(number, new WebAssembly.Instance(module, { host }).exports[name]);
    const entries = graph.entries.flatMap(({ address, steps: [{ page }] }, entry) => {
      if (words[page.slotOf(address)] >> SLOT_REGION_SHIFT > 0) return [];
      words[page.slotOf(address)] = (number << SLOT_REGION_SHIFT) + entry;
      return [{ address, page }];
    });
    const pages = new Set<CodePage>();
    for (const { page, lastPage } of discovery.steps.values()) pages.add(page).add(lastPage);
    for (const {
      address,
      entry,
      steps: [{ page }],
    } of graph.blocks.values()) {
      // A block that was about to be hot must not start a region of its own the next time it is interpreted.
      if (entry === undefined && words[page.slotOf(address)] >> SLOT_REGION_SHIFT === 0)
        words[page.slotOf(address)] = 1;
    }
    const { size } = discovery.steps;
    const isFlat = flatRange !== undefined;
    this.regions.set(number, { number, supervisor, size, isFlat, pages, entries, crossings: new Map() });
    if (isFlat) this.counters.flatRegions++;
    this.size += size;
    this.counters.regionsTranslated++;
    this.counters.instructionsTranslated += size;
  }

  private chooseEmitter(flatRange?: DirectRange): EmitterMaker {
    if (this.lines) return (body, table) => new LineEmitter(body, table);
    if (flatRange) return (body, table) => new FlatEmitter(body, table, flatRange);
    return (body, table) => new StepEmitter(body, table);
  }

  private source(supervisor: boolean): CodeSource {
    const { pages } = this;
    return {
      pageAt: (address) => pages.latest(address, supervisor),
      take: (page, address) => pages.take(page, address),
      reachesRegisters: (address) => this.registerSites.has(address | 0),
      isWanted: (address) => {
        const page = pages.latest(address, supervisor);
        if (!page) return false;
        const slot = this.memory.words[page.slotOf(address)];
        return slot >> SLOT_REGION_SHIFT === 0 && slot >= Math.min(this.hotRuns, 1);
      },
    };
  }

  private removeRegionsOf(page: CodePage): void {
    this.removeRegions(({ pages }) => pages.has(page));
  }

  private removeRegions(mustGo: (region: Region) => boolean): void {
    for (const region of this.regions.values()) if (mustGo(region)) this.remove(region);
  }

  private remove(region: Region): void {
    for (const { address, page } of region.entries) this.memory.words[page.slotOf(address)] = 1;
    for (const other of region.crossings.keys()) other.crossings.delete(region);
    this.interpreter.regions.set(region.number, null);
    this.regions.delete(region.number);
    this.freeNumbers.push(region.number);
    this.size -= region.size;
  }
}
