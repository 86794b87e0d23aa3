/** The framing of GDB's remote serial protocol. Text is Latin-1, so that one character is one byte. */
import { EventEmitter } from 'node:events';
import type { Duplex } from 'node:stream';

export const MAX_PACKET_BYTES = 0x4000;
const INTERRUPT = '\x03';
const ESCAPE_BIT = 0x20;
const MAX_WAITING_PACKETS = 16;

const flip = (character: string): string => String.fromCharCode(character.charCodeAt(0) ^ ESCAPE_BIT);

export const toHex = (value: number, digits = 2): string => value.toString(16).padStart(digits, '0');

function checksum(text: string): string {
  return toHex(Buffer.from(text, 'latin1').reduce((sum, byte) => sum + byte, 0) & 0xff);
}

export class PacketLink extends EventEmitter<{ interrupt: []; close: [] }> {
  acknowledges = true;
  closed = false;
  private unparsed = '';
  private lastSent = '';
  private readonly packets: string[] = [];
  private wake?: () => void;

  constructor(private readonly socket: Duplex) {
    super();
    socket.setEncoding('latin1');
    socket.on('data', (text: string) => this.parse(text));
    socket.on('error', () => {});
    socket.on('close', () => {
      this.closed = true;
      this.wake?.();
      this.emit('close');
    });
  }

  /** The next packet, or undefined once GDB has gone. */
  async receive(): Promise<string | undefined> {
    while (this.packets.length === 0 && !this.closed)
      await new Promise<void>((resolve) => (this.wake = resolve));
    return this.packets.shift();
  }

  send(packet: string): void {
    const escaped = packet.replace(/[#$}*]/g, (character) => `}${flip(character)}`);
    this.lastSent = `$${escaped}#${checksum(escaped)}`;
    this.socket.write(this.lastSent, 'latin1');
  }

  /** Shows text on GDB's console. Only while it waits for a stop or for a `monitor` command. */
  print(line: string): void {
    this.send(`O${Buffer.from(`${line}\n`).toString('hex')}`);
  }

  /** Resolves once all that was sent is on its way. */
  end(): Promise<void> {
    return new Promise((resolve) => (this.closed ? resolve() : this.socket.end(resolve)));
  }

  private parse(text: string): void {
    let rest = this.unparsed + text;
    while (rest !== '') {
      if (rest[0] !== '$') {
        if (rest[0] === INTERRUPT) this.emit('interrupt');
        else if (rest[0] === '-' && this.acknowledges) this.socket.write(this.lastSent, 'latin1');
        // Anything else is not GDB: a web page, for one, can send an HTTP request to a local port.
        else if (rest[0] !== '+') return void this.socket.destroy();
        rest = rest.slice(1);
        continue;
      }
      const end = rest.indexOf('#');
      if (end < 0 || rest.length < end + 3) break;
      this.accept(rest.slice(1, end), rest.slice(end + 1, end + 3));
      rest = rest.slice(end + 3);
    }
    this.unparsed = rest;
    if (rest.length > 2 * MAX_PACKET_BYTES || this.packets.length > MAX_WAITING_PACKETS)
      this.socket.destroy();
  }

  private accept(body: string, sum: string): void {
    const isSound = checksum(body) === sum.toLowerCase();
    if (this.acknowledges) this.socket.write(isSound ? '+' : '-');
    if (!isSound) return;
    this.packets.push(body.replace(/\}([^])/g, (_, character: string) => flip(character)));
    this.wake?.();
  }
}
