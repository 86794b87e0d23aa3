/** Runs asynchronous actions one after another, in the order given. One that fails holds up none behind it. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take<Result>(action: () => Promise<Result>): Promise<Result> {
    const result = this.last.then(action);
    this.last = result.catch(() => {});
    return result;
  }
}
