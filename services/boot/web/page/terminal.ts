import { FitAddon } from '@xterm/addon-fit';
import { Terminal } from '@xterm/xterm';
import { byId } from './dom';
import { send } from './socket';

const style = getComputedStyle(document.documentElement);
const setting = (name: string): string => style.getPropertyValue(name).trim();

/** A terminal widget that fills the element with the feed's name. */
export class FeedTerminal {
  private readonly terminal: Terminal;
  private isDrawing = false;

  constructor(
    private readonly feed: 'console' | 'output',
    onTyped?: (text: string) => void,
  ) {
    const terminal = (this.terminal = new Terminal({
      convertEol: true,
      disableStdin: !onTyped,
      cursorInactiveStyle: 'none',
      scrollback: 5000,
      fontSize: 13,
      fontFamily: setting('--mono'),
      theme: { background: setting('--well'), foreground: setting('--text'), red: setting('--bad') },
    }));
    const fit = new FitAddon();
    terminal.loadAddon(fit);
    // Tab moves on, so that the keyboard is never trapped here.
    terminal.attachCustomKeyEventHandler(({ key }) => key !== 'Tab');
    // A terminal answers some escape sequences by itself, which would type on the board in each watcher's name.
    terminal.onData((text) => this.isDrawing || onTyped?.(text));
    new ResizeObserver(([{ contentRect }]) => {
      if (contentRect.height === 0) return;
      if (!terminal.element) terminal.open(byId(feed));
      terminal.textarea!.ariaLabel = feed;
      fit.fit();
    }).observe(byId(feed));
  }

  /** Draws what the lab has sent, and then asks for more. */
  draw(base64: string, { inRed = false } = {}): void {
    const { terminal, feed } = this;
    terminal.write(inRed ? '\x1b[31m' : '', () => (this.isDrawing = true));
    terminal.write(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
    terminal.write(inRed ? '\x1b[39m' : '', () => {
      this.isDrawing = false;
      send({ type: 'drawn', feed });
    });
  }

  /** In turn with what is still to be drawn, unlike the terminal's own reset. */
  clear(): void {
    this.terminal.write('\x1bc');
  }

  printProblem(text: string): void {
    this.terminal.write(`\x1b[31m${text}\x1b[39m\n`);
  }
}
