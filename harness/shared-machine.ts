import type { CircuitBoard } from '../services/devices/circuit-board';
import { Machine } from '../services/machine/control/machine';

/** A machine that boards have in turn, so that each finds the code that was translated for those before it. */
export class SharedMachine {
  private devices?: CircuitBoard;
  private readonly machine = new Machine((request) => this.devices!.exchange(request));

  /** The board that has had it so far loses its power, and is of no further use. */
  connect(devices: CircuitBoard): void {
    const { machine } = this;
    machine.removeAllListeners();
    machine.powerOff('the board has not been powered yet');
    machine.cutPowerAt = Infinity;
    this.devices = devices;
  }

  machineFor(devices: CircuitBoard): Machine {
    if (devices !== this.devices) throw new Error("a later board has taken this one's machine");
    return this.machine;
  }
}
