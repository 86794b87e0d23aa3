/** The board as one would see it on a desk: LCD, LEDs, buttons, and how far it has booted. */
import { BUTTON_COUNT, Lcd, LED_COUNT } from '../../../../common/definitions/board';
import { byId, element, setText } from './dom';
import { send } from './socket';

const canvas = Object.assign(byId<HTMLCanvasElement>('lcd'), { width: Lcd.WIDTH, height: Lcd.HEIGHT });
const leds = Array.from({ length: LED_COUNT }, (_, led) =>
  Object.assign(element('span', String(led)), { role: 'img' }),
);
const buttons = Array.from({ length: BUTTON_COUNT }, (_, button) => makeButton(button));
let picturesReceived = 0;
let pictureShown = 0;

byId('leds').append(...leds);
byId('buttons').append(...buttons);
byId('reset').onclick = () => send({ type: 'reset' });

/** It is down for as long as the pointer, Space or Enter is. */
function makeButton(button: number): HTMLButtonElement {
  const control = Object.assign(element('button', String(button)), { ariaLabel: `Button ${button}` });
  let isDown = false;
  const set = (down: boolean): void => {
    if (down !== isDown) send({ type: 'button', button, down });
    isDown = down;
  };
  control.onpointerdown = () => set(true);
  control.onpointerup = control.onpointerleave = control.onpointercancel = control.onblur = () => set(false);
  control.onkeydown = control.onkeyup = (event) => {
    if (event.key !== ' ' && event.key !== 'Enter') return;
    event.preventDefault();
    set(event.type === 'keydown');
  };
  // Assistive technology clicks without a pointer or a key.
  control.onclick = ({ detail }) => detail === 0 && [true, false].forEach(set);
  return control;
}

export function showPanel(lit: number, down: number): void {
  leds.forEach((led, bit) => {
    led.ariaLabel = `LED ${bit} ${led.classList.toggle('lit', Boolean(lit & (1 << bit))) ? 'lit' : 'dark'}`;
  });
  buttons.forEach((button, bit) => button.classList.toggle('down', Boolean(down & (1 << bit))));
}

export async function showPicture(deflated: Blob): Promise<void> {
  const number = ++picturesReceived;
  const rgba = await new Response(
    deflated.stream().pipeThrough(new DecompressionStream('deflate')),
  ).arrayBuffer();
  if (number < pictureShown) return;
  pictureShown = number;
  canvas.getContext('2d')!.putImageData(new ImageData(new Uint8ClampedArray(rgba), Lcd.WIDTH), 0, 0);
}

export function showState(state: string, reason: string, stages: string[]): void {
  byId('state').dataset.state = state;
  setText('state', state);
  setText('reason', reason);
  byId('stages').replaceChildren(...stages.map((stage) => element('li', stage)));
  document.title = state === 'running' ? 'Coyotos Lab' : `Coyotos Lab (${state})`;
}
