/** Type-checks function bodies with a stack of types, so that the later stages can trust them. */
import { Limit, checkLimit } from '../limits';
import type { FunctionType, Instruction, ValueType, WasmFunction, WasmModule } from './module';
import { invalid } from './reader';

/** Code that cannot be reached may take values of any type from an empty stack. */
type StackType = ValueType | 'any';

interface Frame {
  opener: string;
  type: FunctionType;
  height: number;
  unreachable: boolean;
  /** How many loops it lies in, itself included. */
  loops: number;
}

const TRANSFERS = new Set(['block', 'loop', 'if', 'br_if', 'br_table', 'select', 'call', 'call_indirect']);

class BodyValidator {
  private readonly stack: StackType[] = [];
  private readonly frames: Frame[] = [];
  private readonly locals: ValueType[];
  private current = 'its start';

  constructor(
    private readonly module: WasmModule,
    private readonly func: WasmFunction,
    private readonly index: number,
  ) {
    this.locals = func.type.params.concat(func.locals);
  }

  run(): void {
    this.open('block', { params: [], results: this.func.type.results });
    let [tallest, transfers] = [0, 0];
    for (const instruction of this.func.body) {
      this.current = instruction.name;
      if (this.frames.length === 0) this.fail('code follows the end');
      this.check(instruction);
      tallest = Math.max(tallest, this.stack.length);
      checkLimit('operands at once', tallest, Limit.OPERAND_STACK);
      if (TRANSFERS.has(instruction.name)) transfers += new Set(instruction.labels).size || 1;
    }
    if (this.frames.length > 0) this.fail('the end is missing');
    const complexity = (this.locals.length + tallest) * transfers;
    checkLimit('values times branches in one function', complexity, Limit.FUNCTION_COMPLEXITY);
  }

  private fail(reason: string): never {
    throw invalid(`${reason}, at ${this.current} in function ${this.func.name ?? this.index}`);
  }

  private find<T>(items: T[], index: number, what: string): T {
    return items[index] ?? this.fail(`unknown ${what} ${index}`);
  }

  private get frame(): Frame {
    return this.frames[this.frames.length - 1];
  }

  private pop(expected: StackType): StackType {
    const empty = this.stack.length === this.frame.height;
    if (empty && !this.frame.unreachable) this.fail('a value is missing');
    const found = empty ? 'any' : this.stack.pop()!;
    if (found !== expected && found !== 'any' && expected !== 'any')
      this.fail(`expected ${expected}, found ${found}`);
    return found;
  }

  private popAll(types: ValueType[]): StackType[] {
    return types
      .toReversed()
      .map((type) => this.pop(type))
      .reverse();
  }

  private apply({ params, results }: FunctionType): void {
    this.popAll(params);
    this.stack.push(...results);
  }

  private open(opener: string, type: FunctionType): void {
    const loops = (this.frames.at(-1)?.loops ?? 0) + Number(opener === 'loop');
    checkLimit('loops inside one another', loops, Limit.NESTED_LOOPS);
    this.frames.push({ opener, type, height: this.stack.length, unreachable: false, loops });
    this.stack.push(...type.params);
  }

  private close(): Frame {
    this.popAll(this.frame.type.results);
    if (this.stack.length > this.frame.height) this.fail('values are left over');
    return this.frames.pop()!;
  }

  private beginElse(): void {
    const { opener, type } = this.close();
    if (opener !== 'if') this.fail('no if is open');
    this.open('else', type);
  }

  private labelTypes(depth: number): ValueType[] {
    const { opener, type } =
      this.frames[this.frames.length - 1 - depth] ?? this.fail(`unknown label ${depth}`);
    return opener === 'loop' ? type.params : type.results;
  }

  private leave(types: ValueType[]): void {
    this.popAll(types);
    this.stack.length = this.frame.height;
    this.frame.unreachable = true;
  }

  private checkTable(labels: number[], fallback: ValueType[]): void {
    this.pop('i32');
    for (const depth of new Set(labels)) {
      const types = this.labelTypes(depth);
      if (types.length !== fallback.length) this.fail('the labels take different numbers of values');
      this.stack.push(...this.popAll(types));
    }
    this.leave(fallback);
  }

  private checkSelect(): void {
    this.pop('i32');
    const second = this.pop('any');
    const first = this.pop(second);
    this.stack.push(first === 'any' ? second : first);
  }

  private check({ name, operand, type, labels }: Instruction): unknown {
    switch (name) {
      case 'nop':
        return;
      case 'unreachable':
        return this.leave([]);
      case 'block':
      case 'loop':
      case 'if':
        if (name === 'if') this.pop('i32');
        this.popAll(type!.params);
        return this.open(name, type!);
      case 'else':
        return this.beginElse();
      case 'end':
        if (this.frame.opener === 'if') this.beginElse();
        return this.stack.push(...this.close().type.results);
      case 'br':
        return this.leave(this.labelTypes(operand));
      case 'br_if':
        this.pop('i32');
        return this.apply({ params: this.labelTypes(operand), results: this.labelTypes(operand) });
      case 'br_table':
        return this.checkTable(labels!, this.labelTypes(operand));
      case 'return':
        return this.leave(this.func.type.results);
      case 'call':
        return this.apply(this.find(this.module.functions, operand, 'function').type);
      case 'call_indirect':
        this.pop('i32');
        return this.apply(this.find(this.module.types, operand, 'type'));
      case 'drop':
        return this.pop('any');
      case 'select':
        return type ? this.apply(type) : this.checkSelect();
      case 'local.get':
        return this.stack.push(this.find(this.locals, operand, 'local'));
      case 'local.set':
        return this.pop(this.find(this.locals, operand, 'local'));
      case 'local.tee':
        this.pop(this.find(this.locals, operand, 'local'));
        return this.stack.push(this.locals[operand]);
      case 'global.get':
        return this.stack.push(this.find(this.module.globals, operand, 'global').type);
      case 'global.set':
        if (!this.find(this.module.globals, operand, 'global').mutable) this.fail('the global is immutable');
        return this.pop(this.module.globals[operand].type);
      case 'memory.init':
      case 'data.drop':
        if (this.module.dataCount === undefined) this.fail('the count of data segments is missing');
        this.find(this.module.data, operand, 'data segment');
        break;
      case 'table.init':
      case 'elem.drop':
        this.find(this.module.elements, operand, 'element segment');
    }
    return this.apply(type!);
  }
}

export function validate(module: WasmModule): void {
  module.functions.forEach((func, index) => {
    if (!func.import) new BodyValidator(module, func, index).run();
  });
}
