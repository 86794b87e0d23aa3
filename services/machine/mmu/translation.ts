import { NO_ENTRY, SMALLEST_PAGE } from './tlb';

/** What an address reaches. The SRAMs' values are their numbers. */
export const Space = { SRAM0: 0, SRAM1: 1, MMU_REGISTERS: 2, BUS: 3 } as const;

/** For a fetch, READ is the permission to execute. */
export const Permission = { READ: 1, WRITE: 2 } as const;

/** Where the MMU sends an access. These are reused, so that an access allocates nothing. */
export class Translation {
  physical = 0;
  space: number = Space.BUS;
  /** The TLB entry that matched, if one did. */
  entry = NO_ENTRY;
  cacheMode = 0;
  permissions = 0;
  /** Whether a user's access has met supervisor-only space. */
  privileged = false;

  /** Takes over a translation of another address in the same page. */
  copy(from: Translation, address: number): void {
    this.physical = ((from.physical & -SMALLEST_PAGE) | (address & (SMALLEST_PAGE - 1))) >>> 0;
    this.space = from.space;
    this.entry = from.entry;
    this.cacheMode = from.cacheMode;
    this.permissions = from.permissions;
    this.privileged = from.privileged;
  }

  grant(supervisor: boolean, cacheMode: number, supervisorOnly: number, writeProtected: number): true {
    this.cacheMode = cacheMode;
    this.privileged = supervisorOnly !== 0 && !supervisor;
    if (this.privileged) this.permissions = 0;
    else this.permissions = writeProtected ? Permission.READ : Permission.READ | Permission.WRITE;
    return true;
  }
}

const RECENT = 32;
const NO_PAGE = -1;

/** The latest translations of one kind of access, for those that can have no shortcut, as with caches. */
export class RecentTranslations {
  private readonly pages = new Int32Array(RECENT).fill(NO_PAGE);
  private readonly translations = Array.from({ length: RECENT }, () => new Translation());
  private empty = true;

  recall(address: number, supervisor: boolean, result: Translation): boolean {
    const place = (address >>> 10) & (RECENT - 1);
    if (this.pages[place] !== ((address & -SMALLEST_PAGE) | +supervisor)) return false;
    result.copy(this.translations[place], address);
    return true;
  }

  remember(address: number, supervisor: boolean, result: Translation): void {
    const place = (address >>> 10) & (RECENT - 1);
    this.pages[place] = (address & -SMALLEST_PAGE) | +supervisor;
    this.translations[place].copy(result, address);
    this.empty = false;
  }

  forget(): void {
    if (!this.empty) for (let place = 0; place < RECENT; place++) this.pages[place] = NO_PAGE;
    this.empty = true;
  }
}
