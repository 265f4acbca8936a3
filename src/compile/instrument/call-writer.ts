import { contains, type Span } from '../../syntax/parsing/node'
import { CounterWriter } from './counter-writer'
import { OPEN } from './edits'
import type { Plan, Scope, CounterSite } from './plan'
import type { Names } from './preamble'

/**
 * Writes each counter as a function call, for code that React Compiler or Solid has yet to compile. Inline counters
 * would make React Compiler skip a component: it skips one that changes an outer variable, has `&&` in a `try`, or has
 * a default value that it cannot reorder.
 */
export class CallWriter extends CounterWriter {
  private readonly defaults: Span[]

  constructor(plan: Plan, names: Names, code: string) {
    super(plan, names, code)
    this.defaults = plan.branches.flatMap(({ type, arms }) => (type === 'default-arg' ? [arms[0]!] : []))
  }

  /**
   * The definition of the function that counts. It can also give an anonymous default value the name that JavaScript
   * would have inferred.
   */
  get definition(): string {
    const naming = 'v&&!v.name&&({}).constructor.defineProperty(v,"name",{value:k});return v'
    return `function ${this.name}(n,v,k){${this.names.getter}()[n]++;${naming}}`
  }

  protected increment(_scope: Scope, slot: number): string {
    return `typeof ${this.name}=="function"&&${this.name}(${slot})`
  }

  protected unguarded(slot: number): [string, string] {
    return [this.name, `${this.name}(${slot})`]
  }

  protected override isAccessor(site: CounterSite & { kind: 'statement' }): boolean {
    return super.isAccessor(site) && !this.isInDefault(site.at)
  }

  protected override statement(_scope: Scope, slot: number): string {
    return `if(typeof ${this.name}=="function")${this.name}(${slot});`
  }

  protected override countStatement(site: CounterSite & { kind: 'statement' }, slot: number): void {
    const scope = typeof site.scope === 'object' && site.scope.at === site.at ? site.scope : undefined
    if (scope?.arrowEnd !== undefined)
      return this.countBefore({ start: scope.at, end: scope.arrowEnd }, site.scope, slot)

    const emptyArrow =
      scope && this.isInDefault(site.at) && /=>\s*\{ *$/.exec(this.code.slice(Math.max(0, site.at - 20), site.at))
    if (emptyArrow && this.code[site.at] === '}') {
      // The empty body `{}` is replaced by the counting call, which also returns undefined. Text can only be inserted,
      // so the braces are wrapped in a comment.
      return this.wrap(
        { start: this.code.lastIndexOf('{', site.at), end: site.at + 1 },
        `${this.name}(${slot})/*`,
        '*/',
      )
    }
    if (scope?.afterDirective) this.edits.open(site.at, OPEN.scope, ';')
    super.countStatement(site, slot)
  }

  protected override countValue(site: CounterSite & { kind: 'value' }, slot: number): void {
    if (site.name === undefined) this.countBefore(site.lead ?? site, site.scope, slot)
    else if (this.isInDefault(site.start)) this.wrap(site, `${this.name}(${slot},`, `,${JSON.stringify(site.name)})`)
    else super.countValue(site, slot)
  }

  private countBefore(value: Span, scope: Scope, slot: number): void {
    if (this.isInDefault(value.start)) this.wrap(value, `(${this.name}(${slot})??(`, '))')
    else this.wrap(value, `(${this.increment(scope, slot)},`, ')')
  }

  private isInDefault(offset: number): boolean {
    return this.defaults.some(span => contains(span, offset))
  }

  private get name(): string {
    return `${this.names.getter}$`
  }
}
