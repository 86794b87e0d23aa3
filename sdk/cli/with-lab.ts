import { connect } from '../client/connect';
import type { Lab } from '../client/lab';
import type { ConnectOptions } from '../client/locate';

/** Connects to the lab that a command's options choose, for the duration of `action`. */
export async function withLab<T>(options: ConnectOptions, action: (lab: Lab) => Promise<T>): Promise<T> {
  const lab = await connect(options);
  try {
    return await action(lab);
  } finally {
    await lab.close();
  }
}
