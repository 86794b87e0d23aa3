// Sends each argument to ipc-server.ts or ipc-server.c: coylab run samples/ipc-client.ts -- hello there
import { ipc } from 'coyotos-lab/board';

const server = await ipc.connect('shout');
for (const word of process.argv.slice(2)) {
  const { code, text } = server.call({ data: word });
  console.log(`reply ${code}: ${text}`);
}
