import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { messageOf, Refusal } from '../../../common/errors';

/** The protocol has no authentication, so only this computer may speak it. */
const LOOPBACK = '127.0.0.1';

export interface GdbListener {
  /** HOST:PORT. */
  address: string;
  /** The first connection. No other is accepted. */
  connection: Promise<Socket>;
}

/** Port 0 picks a free one. */
export async function listenForGdb(port: number): Promise<GdbListener> {
  const server = createServer({ noDelay: true }).listen(port, LOOPBACK);
  await once(server, 'listening').catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === 'EADDRINUSE' ? 'the port is in use' : messageOf(error);
    throw new Refusal('UNAVAILABLE', `cannot listen for GDB on ${LOOPBACK}:${port}: ${cause}`);
  });
  const connection = once(server, 'connection').then(([socket]) => {
    server.close();
    return (socket as Socket).on('error', () => {});
  });
  return { address: `${LOOPBACK}:${(server.address() as AddressInfo).port}`, connection };
}
