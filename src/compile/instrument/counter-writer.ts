import type { Span } from '../../syntax/parsing/node'
import { CLOSE, Edits, OPEN } from './edits'
import type { FunctionScope, LinkSite, LinkSlots, Plan, Scope, CounterSite } from './plan'
import type { Names } from './preamble'

const PATH = /\s*(?!this\b)[\w$]+(?:\??\.[\w$]+|\[[\w$'"]+\])+/y
const RETURNED_PATH = new RegExp(`return ${PATH.source}[\\s;]*\\}`, 'y')

/** Turns counter sites into insertions of text. No insertion holds a line break, so every line keeps its number. */
export abstract class CounterWriter {
  readonly edits = new Edits()
  private readonly bracedStarts = new Set<number>()
  private readonly separatedStarts = new Set<number>()
  private readonly closedEnds = new Set<number>()

  constructor(
    protected readonly plan: Plan,
    protected readonly names: Names,
    protected readonly code: string,
  ) {}

  count(site: CounterSite, slot: number): void {
    const { edits } = this
    switch (site.kind) {
      case 'statement':
        this.brace(site.braces)
        return this.isAccessor(site) ? this.countAccessor(site, slot) : this.countStatement(site, slot)
      case 'else':
        this.brace(site.braces)
        return edits.close(site.end, CLOSE.else, `else ${this.statement(site.scope, slot)}`, site.start)
      case 'field': {
        const field = `${site.isStatic ? 'static ' : ''}#${this.names.getter}_${slot}`
        return edits.open(site.at, OPEN.counter, `;${field}=${this.increment(site.scope, slot)};`)
      }
      case 'end':
        return edits.open(site.at, OPEN.counter, `;${this.statement(site.scope, slot)}`)
      case 'arguments':
        return edits.open(site.at, OPEN.counter, `...[${this.increment(site.scope, slot)},[]][1]`)
      case 'callee':
        return this.wrap(site, `(f=>()=>(${this.increment(site.scope, slot)},f()))(`, ')')
      case 'truth':
        return this.wrap(
          site,
          '((',
          `)${site.isTrue ? '&&' : '||'}(${this.increment(site.scope, slot)},${site.isTrue}))`,
        )
      case 'value':
        return this.countValue(site, slot)
    }
  }

  /**
   * Counts one `?.` or logical assignment. The operator stays in place, which keeps `this`, `delete` and the order of
   * evaluation as they were. In `a?.b?.c` with `a` null, the second link sees undefined although it never ran. So the
   * first link sets a flag in a slot, which tells the second that it was passed over.
   */
  countLink(site: LinkSite, { stopped, wentOn, passedOver, nextPassedOver }: LinkSlots): void {
    const { getter } = this.names
    const counters = `(typeof ${getter}=="function"?${getter}():[])`
    const passOn = nextPassedOver === undefined ? '' : `,c[${nextPassedOver}]=1`
    const unlessPassedOver = passedOver === undefined ? '' : `c[${passedOver}]?(c[${passedOver}]=0${passOn}):`
    const stop = `(c[${stopped}]++${passOn})`
    if (site.kind === 'member') {
      const count = `${unlessPassedOver}v===null||v===void 0?${stop}:c[${wentOn}]++`
      return this.wrap(site.object, `((c,v)=>(${count},v))(${counters},(`, '))')
    }

    // The operand of `f?.()` or `a ||= b` cannot be wrapped without changing `this` or the target. So the link is known
    // to have stopped when its "went on" counter is unchanged after the whole expression.
    const goOn = `${counters}[${wentOn}]`
    const count = `${unlessPassedOver}c[${wentOn}]===n&&${stop}`
    if (site.whole) this.wrap(site.whole, `((c,n,v)=>(${count},v))(${counters},${goOn},(`, '))')
    if (site.kind === 'call') return this.edits.open(site.argumentsStart, OPEN.counter, `...(${goOn}++,[]),`)
    const [naming, named] = site.name === undefined ? ['', ''] : inferName(site.name)
    this.wrap(site.value, `(${goOn}++,${naming}(`, `)${named})`)
  }

  /** Returns an expression that increments a counter. */
  protected abstract increment(scope: Scope, slot: number): string

  /** The function that a counter needs, and an expression that counts with it. */
  protected abstract unguarded(slot: number): [name: string, count: string]

  /** Whether a statement is the whole body of a function such as `person => person.name`. */
  protected isAccessor({ scope, at }: CounterSite & { kind: 'statement' }): boolean {
    if (typeof scope !== 'object' || scope.at !== at) return false
    const form = scope.arrowEnd === undefined ? RETURNED_PATH : PATH
    form.lastIndex = at
    return form.test(this.code) && form.lastIndex === (scope.arrowEnd ?? form.lastIndex)
  }

  /**
   * Libraries read a property's name from the text of an accessor. Before its `return` they allow the characters of
   * stock Istanbul's counters, which has no `=` or `&`. So another realm is told by "undefined" having nine letters.
   */
  private countAccessor({ scope, at }: CounterSite & { kind: 'statement' }, slot: number): void {
    const [name, count] = this.unguarded(slot)
    const counter = `if((typeof ${name})[8]);else ${count};`
    const { arrowEnd } = scope as FunctionScope
    if (arrowEnd === undefined) return this.edits.open(at, OPEN.counter, counter)
    this.edits.open(at, OPEN.scope, `{${counter}`)
    this.edits.open(at + this.code.slice(at, arrowEnd).search(/\S/), OPEN.impliedReturn, 'return ')
    this.closeValue({ start: at - 1, end: arrowEnd }, ';}')
  }

  protected statement(scope: Scope, slot: number): string {
    return `${this.increment(scope, slot)};`
  }

  protected countStatement({ at, scope }: CounterSite & { kind: 'statement' }, slot: number): void {
    this.edits.open(at, OPEN.counter, this.statement(scope, slot))
  }

  protected countValue(site: CounterSite & { kind: 'value' }, slot: number): void {
    // A counter in a parameter uses brackets, because Vitest finds a test's fixtures by reading its parameters up to
    // the first `)`.
    const [before, after] = site.scope === 'parameter' && !site.isSequence ? ['[', '][1]'] : ['(', ')']
    const [naming, named] = site.name === undefined ? ['', ''] : inferName(site.name)
    this.wrap(site, `${before}${this.increment(site.scope, slot)},${naming}`, `${named}${after}`)
  }

  protected wrap(value: Span, before: string, after: string): void {
    if (this.plan.exposedStarts.has(value.start) && !this.separatedStarts.has(value.start)) {
      this.separatedStarts.add(value.start)
      this.edits.open(value.start, OPEN.separator, ';')
    }
    this.edits.open(value.start, OPEN.value, before, value.end)
    this.closeValue(value, after)
  }

  protected closeValue({ start, end }: Span, text: string): void {
    this.edits.close(end, CLOSE.value, text, start)
    // A statement that relied on automatic semicolon insertion gets a semicolon. The next line could otherwise be read
    // as continuing the inserted text.
    const statementStart = this.plan.openEnds.get(end)
    if (statementStart === undefined || this.closedEnds.has(end)) return
    this.closedEnds.add(end)
    this.edits.close(end, CLOSE.semicolon, ';', statementStart)
  }

  private brace(body: Span | undefined): void {
    if (!body || this.bracedStarts.has(body.start)) return
    this.bracedStarts.add(body.start)
    this.edits.open(body.start, OPEN.brace, '{')
    this.edits.close(body.end, CLOSE.brace, '}', body.start)
  }
}

/** Returns text to put around an anonymous function so that it keeps its inferred name: `{name: fn}["name"]`. */
function inferName(name: string): [string, string] {
  const key = JSON.stringify(name)
  return [`{${name === '__proto__' ? `[${key}]` : key}:`, `}[${key}]`]
}
