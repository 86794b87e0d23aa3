/** The target description, which tells GDB the registers and their order. */
import type { Register } from '../../../common/hardware/debug-messages';

/** Where GDB's standard ColdFire features have names or types of their own. */
const AS_GDB_KNOWS: Record<string, [name: string, type?: string]> = {
  a6: ['fp', 'data_ptr'],
  a7: ['sp', 'data_ptr'],
  sr: ['ps'],
  pc: ['pc', 'code_ptr'],
  fpcr: ['fpcontrol'],
  fpsr: ['fpstatus'],
  fpiar: ['fpiaddr', 'code_ptr'],
};

const FEATURES = [
  { name: 'org.gnu.gdb.coldfire.core', holds: /^([da]\d|sr|pc)$/, group: 'general' },
  { name: 'org.gnu.gdb.coldfire.fp', holds: /^fp/, group: 'float' },
  { name: 'org.coylab.coldfire.emac', holds: /^(macsr|mask|acc)/, group: 'emac' },
  { name: 'org.coylab.coldfire.system', holds: /^/, group: 'system' },
];

function describeRegister({ name, value }: Register, number: number, group: string): string {
  const usualType = value.length === 8 ? 'ieee_double' : /^a\d$/.test(name) ? 'data_ptr' : 'int32';
  const [gdbName, type = usualType] = AS_GDB_KNOWS[name] ?? [name];
  // GDB puts back the registers that it has saved after calling a function, and some of these are read-only.
  const saving = group === 'system' ? ' save-restore="no"' : '';
  return `<reg name="${gdbName}" bitsize="${8 * value.length}" type="${type}" regnum="${number}" group="${group}"${saving}/>`;
}

export function describeTarget(registers: Register[]): string {
  const features = FEATURES.map((feature) => {
    const members = registers.flatMap((register, number) =>
      FEATURES.find(({ holds }) => holds.test(register.name)) === feature
        ? describeRegister(register, number, feature.group)
        : [],
    );
    return members.length > 0 ? `<feature name="${feature.name}">${members.join('')}</feature>` : '';
  });
  return `<?xml version="1.0"?><target version="1.0"><architecture>m68k:cfv4e</architecture>${features.join('')}</target>`;
}
