/**
 * Decides whether regions may take main memory for flat: each address there is its own physical one, and anyone may
 * read it. That holds while the MMU is off and the guest uses no other memory, as most programs on the bare chip do.
 */
import { Acr, Cacr, Mmubar, Rambar } from '../../../common/definitions/mcf5485';
import type { DirectRange, PhysicalBus } from '../cpu/ports';
import type { ShortcutObserver } from '../mmu/shortcuts';
import type { MemoryParts } from '../mmu/virtual-memory';

/** A guest that makes flat regions useless so often gets no more of them until the next power-on. */
const MAX_LOSSES = 3;

/** Less an address in the range, this is the host address just past its byte. */
export const originOf = ({ block, offset, start }: DirectRange): number => (block.top - offset + start) | 0;

export class FlatMemory implements ShortcutObserver {
  /** Told when the regions that were given the range must go. */
  onLost: () => void = () => undefined;
  /** The origin that all data shortcuts have had since they were last dropped, unless they have `strayed`. */
  private origin?: number;
  private strayed = false;
  private inUse = false;
  private losses = 0;

  constructor(
    private readonly parts: Pick<MemoryParts, 'mmu' | 'registers' | 'caches'>,
    private readonly bus: PhysicalBus,
    private readonly debug: { readonly hasWatchpoints: boolean },
  ) {}

  /** The flat range, if there is one, for a region that is about to be written. */
  take(): DirectRange | undefined {
    if (this.strayed || this.losses >= MAX_LOSSES || !this.isPlain) return undefined;
    const range = this.bus.mainMemory?.();
    if (!range) return undefined;
    this.dataAdded(originOf(range));
    this.inUse = !this.strayed;
    return this.inUse ? range : undefined;
  }

  powerOn(): void {
    this.losses = 0;
  }

  dataAdded(origin: number): void {
    if ((this.origin ??= origin) === origin) return;
    this.strayed = true;
    this.lose();
  }

  allDropped(): void {
    this.origin = undefined;
    this.strayed = false;
    this.lose();
  }

  /** Whatever changes any of this drops all shortcuts. */
  private get isPlain(): boolean {
    const { mmu, registers, caches } = this.parts;
    if (mmu.mmubar & Mmubar.V || registers.cacr & Cacr.DDSP || this.debug.hasWatchpoints) return false;
    if (caches && (registers.cacr & Cacr.DEC || !caches.inMemory)) return false;
    return !mmu.rambars.some((rambar) => rambar & Rambar.V) && !mmu.acrs.some((acr) => acr & Acr.SP);
  }

  private lose(): void {
    if (!this.inUse) return;
    this.inUse = false;
    this.losses++;
    this.onLost();
  }
}
