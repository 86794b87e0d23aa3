// coylab run samples/hello.ts -- Ada
const [name = 'world'] = process.argv.slice(2);

console.log(`Hello, ${name}, from TypeScript on Coyotos!`);
