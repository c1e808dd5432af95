// All of a tree but the node in hand: the nodes that wait, those on loan to another search, and the
// ledger of those given up. A node on loan counts in the bound until its loan is ended.
import type { Status } from "@qp/core";
import type { Subproblem } from "../subproblem.js";
import { Ledger } from "./ledger.js";
import type { TreeNode } from "./node.js";
import { NodeHeap, NodeStack, type OpenNodes } from "./open-nodes.js";
import { SavedBases } from "./saved-bases.js";

/** Nodes that are being searched elsewhere, and how many nodes that search may take. */
export interface Loan {
  nodes: TreeNode[];
  bound: number;
  allowance: number;
}

export class Backlog {
  readonly ledger = new Ledger();
  readonly loans = new Set<Loan>();
  /** The sum of the loans' allowances. */
  promised = 0;
  private readonly saved: SavedBases;
  private readonly waiting: OpenNodes;
  /** The children that the present plunge has left aside. They join `waiting` when it ends. */
  private readonly recent = new NodeStack();
  /** These came back unsearched. Not to lend them again is what ensures progress. */
  private readonly kept = new WeakSet<TreeNode>();

  /**
   * `knownBound` holds for the whole tree, as after a restart. The nodes' bounds are not raised to it:
   * they would tie, and the pseudocosts would see no rise from a parent to its child.
   */
  constructor(
    private readonly subproblem: Subproblem,
    private readonly knownBound: number,
  ) {
    const { run, relaxation, model } = subproblem;
    this.waiting = run.strategy.nodeSelection === "best-bound" ? new NodeHeap() : new NodeStack();
    this.saved = new SavedBases(relaxation.solver, model.problem.n + model.problem.m);
  }

  /** The nodes that wait here, and the least of their bounds. */
  get size(): number {
    return this.waiting.size + this.recent.size;
  }

  get waitingBound(): number {
    return Math.min(this.waiting.bound, this.recent.bound);
  }

  get lent(): TreeNode[] {
    return [...this.loans].flatMap((loan) => loan.nodes);
  }

  get bound(): number {
    const lent = [...this.loans].map((loan) => loan.bound);
    return Math.min(this.waitingBound, this.ledger.bound, ...lent);
  }

  /** Why the lowest node that still matters was given up, if any was. */
  get obstacle(): Status | undefined {
    const { ledger, subproblem, knownBound } = this;
    return ledger.obstacle((bound) => subproblem.mayImprove(Math.max(bound, knownBound)));
  }

  /** Whether a node can be dropped for its bound. */
  drops(node: TreeNode): boolean {
    const bound = Math.max(node.bound, this.knownBound);
    const { cutoff, isExhausted } = this.subproblem;
    if (isExhausted || bound === Infinity || bound > cutoff) return true;
    if (!this.subproblem.run.incumbent.isNear(bound)) return false;
    this.ledger.note("optimal", bound);
    return true;
  }

  /** These nodes are to start from the relaxation's present basis. */
  add(nodes: readonly TreeNode[]): void {
    const open = nodes.filter((node) => !this.drops(node));
    this.saved.attach(open);
    for (const node of open) this.recent.push(node);
  }

  /** These nodes bring their own bases. */
  adopt(nodes: readonly TreeNode[]): void {
    for (const node of nodes) {
      this.saved.adopt(node);
      this.waiting.push(node);
    }
  }

  /** Backtracks: the latest node of this plunge that is wanted. The later ones wait for another plunge. */
  latest(isWanted: (node: TreeNode) => boolean): TreeNode | undefined {
    for (let node = this.recent.pop(); node; node = this.recent.pop()) {
      if (!isWanted(node)) this.waiting.push(node);
      else if (this.resume(node)) return node;
    }
    return undefined;
  }

  /** The node with which to begin a new plunge. */
  next(): TreeNode | undefined {
    this.endPlunge();
    for (let node = this.waiting.pop(); node; node = this.waiting.pop()) {
      if (this.resume(node)) return node;
    }
    return undefined;
  }

  /** Gives away the nodes that wait, with their bases. */
  release(): TreeNode[] {
    this.endPlunge();
    const nodes = this.waiting.nodes.filter((node) => !this.drops(node));
    this.discard();
    return nodes;
  }

  /** Forgets every open node, and so voids the loans. */
  discard(): void {
    this.endPlunge();
    while (this.waiting.pop());
    this.saved.forget();
    this.loans.clear();
    this.promised = 0;
  }

  /** Lends up to `count` nodes, as one of `shares` equal shares. */
  lend(count: number, shares: number, allowance: number): Loan | undefined {
    this.endPlunge();
    const nodes: TreeNode[] = [];
    for (const node of this.waiting.spare(count, shares)) {
      if (this.kept.has(node)) this.waiting.push(node);
      else if (this.drops(node)) this.saved.detach(node, false);
      else nodes.push(node);
    }
    if (nodes.length === 0) return undefined;
    const loan = { nodes, bound: Math.min(...nodes.map((node) => node.bound)), allowance };
    this.loans.add(loan);
    this.promised += allowance;
    return loan;
  }

  /** Ends a loan with the nodes that are `left` of it. Without them, its own nodes wait again. */
  endLoan(loan: Loan, left?: readonly TreeNode[]): void {
    this.loans.delete(loan);
    this.promised -= loan.allowance;
    for (const node of loan.nodes) {
      if (left) this.saved.detach(node, false);
      else {
        this.kept.add(node);
        this.waiting.push(node);
      }
    }
    if (left) this.adopt(left);
  }

  /** Gives a node's basis to the relaxation. False if the node is dropped instead. */
  private resume(node: TreeNode): boolean {
    const isDropped = this.drops(node);
    this.saved.detach(node, !isDropped);
    return !isDropped;
  }

  private endPlunge(): void {
    for (const node of this.recent.nodes) this.waiting.push(node);
    while (this.recent.pop());
  }
}
