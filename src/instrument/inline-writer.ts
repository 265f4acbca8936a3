import { CounterWriter } from './counter-writer'
import { OPEN } from './edits'
import type { FunctionScope, Scope } from './plan'

/** Counts in place, in an array that each function fetches once. */
export class InlineWriter extends CounterWriter {
  private readonly openedScopes = new Set<FunctionScope>()

  /** `typeof` makes a function's text harmless in a realm that does not have the module. */
  protected increment(scope: Scope, slot: number): string {
    const { getter, local } = this.names
    if (scope === 'module') return `${getter}()[${slot}]++`
    if (scope === 'detached') return `typeof ${getter}=="function"&&${getter}()[${slot}]++`
    if (scope === 'parameter') return `typeof ${getter}=="function"&&${getter}\`\`[${slot}]++`
    this.openScope(scope)
    return `${local}[${slot}]++`
  }

  /** A plugin may hoist a call above the preamble, with the counters in it, but not a counter that stands alone. */
  protected override statement(scope: Scope, slot: number): string {
    return scope === 'module' ? `${this.names.kept}[${slot}]++;` : super.statement(scope, slot)
  }

  private openScope(scope: FunctionScope): void {
    if (this.openedScopes.has(scope)) return
    this.openedScopes.add(scope)
    const { getter, kept, local } = this.names
    const lead = scope.arrowEnd !== undefined ? '{' : scope.afterDirective ? ';' : ''
    this.edits.open(scope.at, OPEN.scope, `${lead}var ${local}=typeof ${getter}=="function"?${kept}||${getter}():[];`)
    if (scope.arrowEnd === undefined) return
    // V8 reports an error at the start of a statement at that statement, but after a comma at the value.
    this.edits.open(scope.at, OPEN.impliedReturn, 'return(0,')
    this.closeValue({ start: scope.at - 1, end: scope.arrowEnd }, ')}')
  }
}
