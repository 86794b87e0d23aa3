// Serves the name "shout" until it is killed. Start it, then run ipc-client.ts or ipc-client.c on the same lab.
import { ipc } from 'coyotos-lab/board';

let count = 0;
ipc.serve('shout', ({ text }) => ({ code: ++count, data: text.toUpperCase() }));
