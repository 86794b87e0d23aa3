// A program that starts a copy of itself, shares a page with it, and takes the page back.
// coylab run samples/children.ts
import { caps, memory } from 'coyotos-lab/board';

if (process.argv[2] === 'child') {
  memory.map(memory.start, caps.gift);
  memory.write(memory.start, new TextEncoder().encode('from the child'));
} else {
  const bank = caps.bank.createChild();
  const page = bank.allocPage();
  const child = caps.ownConstructor.start({ args: ['child'], gift: page });
  console.log('The child ended:', await child.wait());

  memory.map(memory.start, page);
  console.log('The page says:', new TextDecoder().decode(memory.read(memory.start, 14)));

  bank.destroy();
  console.log('Once its bank is destroyed, the capability is', page.classify());
}
