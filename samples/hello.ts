// coylab run samples/hello.ts -- YOUR NAME
const name = process.argv.slice(2).join(' ');

console.log(name ? `Hello from Coyotos, ${name}!` : 'Hello from Coyotos!');
