import { NO_ENTRY } from './tlb';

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

  grant(supervisor: boolean, cacheMode: number, supervisorOnly: number, writeProtected: number): true {
    this.cacheMode = cacheMode;
    this.privileged = supervisorOnly !== 0 && !supervisor;
    if (this.privileged) this.permissions = 0;
    else this.permissions = writeProtected ? Permission.READ : Permission.READ | Permission.WRITE;
    return true;
  }
}
