// coylab run samples/word-count.ts < LICENSE
import { stdin } from 'coyotos-lab/board';

const counts = new Map<string, number>();
for await (const line of stdin.lines()) {
  for (const word of line.toLowerCase().match(/\p{L}+/gu) ?? [])
    counts.set(word, (counts.get(word) ?? 0) + 1);
}
const commonest = [...counts].sort(([, one], [, other]) => other - one).slice(0, 5);
console.table(commonest.map(([word, count]) => ({ word, count })));
