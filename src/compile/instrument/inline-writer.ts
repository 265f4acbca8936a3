import { CounterWriter } from './counter-writer'
import { OPEN } from './edits'
import type { FunctionScope, Plan, Scope, CounterSite } from './plan'
import type { Names } from './preamble'

/** Counts in place, in an array that each function fetches once. */
export class InlineWriter extends CounterWriter {
  private readonly openedScopes = new Set<FunctionScope>()
  /** Functions with a counter beyond their entry. The others need no variable. */
  private readonly branchingScopes = new Set<Scope>()
  private readonly canTopLevelPause: boolean

  /** With `marksUse`, code calls the getter whenever it starts or goes on running. */
  constructor(
    plan: Plan,
    names: Names,
    code: string,
    private readonly marksUse: boolean,
  ) {
    super(plan, names, code)
    this.canTopLevelPause = marksUse && code.includes('await')
    for (const { site } of plan.statements) {
      const isEntry = site.kind === 'statement' && typeof site.scope === 'object' && site.at === site.scope.at
      if (!isEntry) this.branchingScopes.add(site.scope)
    }
    for (const { sites } of plan.branches) for (const { scope } of sites) this.branchingScopes.add(scope)
  }

  protected override countStatement(site: CounterSite & { kind: 'statement' }, slot: number): void {
    const { scope } = site
    if (typeof scope !== 'object' || this.branchingScopes.has(scope)) return super.countStatement(site, slot)
    const increment = this.increment('detached', slot)
    if (scope.arrowEnd !== undefined) this.wrap({ start: scope.at, end: scope.arrowEnd }, `(${increment},`, ')')
    else this.edits.open(scope.at, OPEN.counter, `${scope.afterDirective ? ';' : ''}${increment};`)
  }

  /**
   * The `typeof` check lets a function still run when its text is sent to another realm, where the getter does not
   * exist.
   */
  protected increment(scope: Scope, slot: number): string {
    const { getter, local } = this.names
    if (scope === 'module') return `${getter}()[${slot}]++`
    if (scope === 'detached') return `typeof ${getter}=="function"&&${getter}()[${slot}]++`
    if (scope === 'parameter') return `typeof ${getter}=="function"&&${getter}\`\`[${slot}]++`
    this.openScope(scope)
    return `${local}${this.marksUse && scope.canPause ? '()' : ''}[${slot}]++`
  }

  protected unguarded(slot: number): [string, string] {
    return [this.names.getter, this.increment('module', slot)]
  }

  /**
   * A top-level counter that is a statement of its own uses the module's array directly. Other counters call the
   * getter, since a plugin may hoist the call around them, such as `vi.mock(…)`, above the preamble.
   */
  protected override statement(scope: Scope, slot: number): string {
    return scope === 'module' && !this.canTopLevelPause
      ? `${this.names.kept}[${slot}]++;`
      : super.statement(scope, slot)
  }

  private openScope(scope: FunctionScope): void {
    if (this.openedScopes.has(scope)) return
    this.openedScopes.add(scope)
    const { getter, kept, local } = this.names
    const lead = scope.arrowEnd !== undefined ? '{' : scope.afterDirective ? ';' : ''
    const choice = !this.marksUse ? `${kept}||${getter}():[]` : scope.canPause ? `${getter}:()=>[]` : `${getter}():[]`
    this.edits.open(scope.at, OPEN.scope, `${lead}var ${local}=typeof ${getter}=="function"?${choice};`)
    if (scope.arrowEnd === undefined) return
    // The value is written as `return(0,value)`. V8 then reports an error in it at the value, as it did for the arrow,
    // and not at the inserted `return`.
    this.edits.open(scope.at, OPEN.impliedReturn, 'return(0,')
    this.closeValue({ start: scope.at - 1, end: scope.arrowEnd }, ')}')
  }
}
