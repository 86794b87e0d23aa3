/** The usual ways for a file to ask whether it is the program, at the start of a condition or of a value. */
const MAIN_TEST =
  /(?<=(?:^|[(=!&|;]) *)(?:require\.main *[!=]==? *module|module *[!=]==? *require\.main|import\.meta\.main)(?= *(?:[)&|;?]|$))/gm;

/**
 * A bundle is one module, so such a test would be false in every file, and the program would silently do nothing.
 * The bundler cannot define a name for one file alone. The answer is padded, so that columns stay as they are.
 */
export function asMainModule(source: string): string {
  return source.replace(MAIN_TEST, (test) => String(!test.includes('!=')).padEnd(test.length));
}
