/**
 * Cuts a region into blocks and finds how they nest, as WebAssembly's structured control flow needs.
 * Above all blocks stands the dispatcher, which can go to any entry. The head of every cycle is an
 * entry; a cycle that can be entered only at its head is a loop, and the others pass through the dispatcher.
 */
import type { Discovery, Step } from './discovery';

/** Blocks are written recursively, so one that lies deeper than this is made an entry. */
const MAX_DEPTH = 200;

export class Block {
  readonly steps: Step[] = [];
  successors: Block[] = [];
  /** The blocks that branch forwards to this one, once for each branch. */
  readonly predecessors: Block[] = [];
  /** Its place in an order where all branches but those that close a cycle go forwards. */
  order = -1;
  /** Its number among the entries, if it is one. */
  entry?: number;
  /** The nearest block on every path to this one; none if that is the dispatcher. */
  dominator?: Block;
  depth = 0;
  /** The joins that it is the dominator of, in order. */
  readonly joins: Block[] = [];
  /** The head of the loop that it is in. */
  loop?: Block;

  constructor(readonly address: number) {}

  /** Whether there is more than one way in. Any other block is written inside its predecessor. */
  get isJoin(): boolean {
    return this.entry !== undefined || this.predecessors.length > 1;
  }
}

export interface FlowGraph {
  blocks: Map<number, Block>;
  entries: Block[];
  /** The joins that only the dispatcher dominates, in order. */
  joins: Block[];
}

function cutBlocks({ steps, entries }: Discovery): Map<number, Block> {
  const starts = new Set(entries);
  const fallenInto = new Set<number>();
  for (const step of steps.values()) {
    for (const address of step.successors) {
      // Two instructions that overlap can fall into the same third.
      if (step.row.flow || fallenInto.has(address) || steps.get(address)?.page !== step.lastPage)
        starts.add(address);
      fallenInto.add(address);
    }
  }
  const blocks = new Map<number, Block>();
  for (const start of starts) {
    const block = new Block(start);
    for (let step = steps.get(start); step; step = steps.get(step.next)) {
      block.steps.push(step);
      if (step.row.flow || starts.has(step.next)) break;
    }
    if (block.steps.length > 0) blocks.set(start, block);
  }
  for (const block of blocks.values()) {
    block.successors = block.steps[block.steps.length - 1].successors.flatMap(
      (address) => blocks.get(address) ?? [],
    );
  }
  return blocks;
}

function reversePostorder(roots: readonly Block[]): Block[] {
  const finished: Block[] = [];
  const seen = new Set<Block>();
  const visit = (block: Block): void => {
    if (seen.has(block)) return;
    seen.add(block);
    for (let index = block.successors.length - 1; index >= 0; index--) visit(block.successors[index]);
    finished.push(block);
  };
  roots.forEach(visit);
  return finished.reverse();
}

function commonDominator(a: Block | undefined, b: Block | undefined): Block | undefined {
  while (a && b && a !== b) {
    if (a.order > b.order) a = a.dominator;
    else b = b.dominator;
  }
  return a && b;
}

export const dominates = (head: Block, block: Block): boolean => commonDominator(head, block) === head;

function markLoop(head: Block, last: Block): void {
  head.loop = head;
  for (const pending = [last]; pending.length > 0;) {
    const block = pending.pop() as Block;
    if (block.loop) continue;
    block.loop = head;
    pending.push(...block.predecessors);
  }
}

export function buildFlowGraph(discovery: Discovery): FlowGraph {
  const blocks = cutBlocks(discovery);
  const entries = new Set([...discovery.entries].map((address) => blocks.get(address) as Block));
  const ordered = reversePostorder([...entries].sort((a, b) => a.address - b.address));
  ordered.forEach((block, order) => (block.order = order));
  const backwards: [from: Block, to: Block][] = [];
  for (const block of ordered) {
    for (const successor of block.successors) {
      if (successor.order > block.order) successor.predecessors.push(block);
      else backwards.push([block, successor]);
    }
  }
  for (const [, head] of backwards) entries.add(head);
  const joins: Block[] = [];
  let numbered = 0;
  for (const block of ordered) {
    const dominator = block.predecessors.reduce<Block | undefined>(commonDominator, block.predecessors[0]);
    if (entries.has(block) || (dominator && dominator.depth >= MAX_DEPTH)) {
      block.entry = numbered++;
    } else if (dominator) {
      block.dominator = dominator;
      block.depth = dominator.depth + 1;
    }
    if (block.isJoin) (block.dominator?.joins ?? joins).push(block);
  }
  for (const [last, head] of backwards) if (dominates(head, last)) markLoop(head, last);
  return { blocks, entries: ordered.filter(({ entry }) => entry !== undefined), joins };
}
