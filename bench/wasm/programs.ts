/** JavaScript that exercises different parts of the engine. Each is an expression, so that its value can be checked. */
export const PROGRAMS: Record<string, string> = {
  'integer loop': `(() => { let s = 0; for (let i = 0; i < 100000; i++) s = (s + i * 3 ^ i >> 2) | 0; return s; })()`,
  'floating-point loop': `(() => { let s = 0; for (let i = 1; i < 30000; i++) s += Math.sqrt(i) / (i + 0.5); return s; })()`,
  'recursive calls': `(function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); })(22)`,
  'objects and closures': `(() => {
    class Point { constructor(x, y) { this.x = x; this.y = y; } plus(p) { return new Point(this.x + p.x, this.y + p.y); } }
    return Array.from({ length: 5000 }, (_, i) => new Point(i, 1)).reduce((a, b) => a.plus(b)).x;
  })()`,
  'arrays and sorting': `(() => {
    const a = [];
    for (let i = 0, x = 1; i < 3000; i++) a.push((x = (x * 75 + 74) % 65537));
    return a.sort((p, q) => p - q)[1500];
  })()`,
  'strings, Map, RegExp and JSON': `(() => {
    const seen = new Map();
    for (let i = 0; i < 500; i++) {
      const text = JSON.stringify({ id: i, name: 'item ' + (i % 37), price: i / 8 }).replace(/item (\\d+)/, 'no. $1');
      seen.set(JSON.parse(text).name, text.length);
    }
    return [...seen.values()].join('');
  })()`,
};
