import {
  Csmr,
  Flexbus,
  Mbar,
  Psc,
  PscCr,
  Sdcr,
  Sdmr,
  Sdramc,
  Siu,
} from '../../../common/definitions/mcf5485';
import type { Peripherals } from './peripherals';

/** Writes the registers that a debug probe's start-up script would: SDRAM works and PSC0 is on. */
export function runProbeScript(peripherals: Peripherals, ramBase: number, ramSize: number): void {
  const write = (offset: number, value: number): void => peripherals.writeRegister(offset, 4, value);
  // Ends the global chip select, and leaves CS0 off until software places it.
  write(Mbar.FLEXBUS + Flexbus.CSMR, Csmr.V);
  write(Mbar.FLEXBUS + Flexbus.CSMR, 0);
  write(Mbar.SIU + Siu.CS0CFG, ramBase | (Math.log2(ramSize) - 1));
  write(Mbar.SDRAMC + Sdramc.SDCR, Sdcr.MODE_EN | Sdcr.CKE | Sdcr.DDR);
  write(Mbar.SDRAMC + Sdramc.SDMR, Sdmr.CMD);
  write(Mbar.SDRAMC + Sdramc.SDCR, Sdcr.CKE | Sdcr.DDR | Sdcr.REF);
  peripherals.writeRegister(Mbar.PSC0 + Psc.CR, 1, PscCr.TX_ENABLE | PscCr.RX_ENABLE);
}
