import { describe, expect, test } from 'vitest'
import { compilerFor, engines, evaluate, hitsByPlace, runInstrumented, runStock } from '../../support/instrumented.js'
import { randomProgram } from '../../support/random-program.js'

const seeds = Array.from({ length: Number(process.env.SEEDS ?? 150) }, (_, index) => index + 1)
const compilers = engines.map(engine => compilerFor(engine))

describe('generated programs', () => {
  test('give the same result and order of effects with and without counters', () => {
    for (const seed of seeds) {
      const source = randomProgram(seed, { observesNames: true })
      const plain = evaluate(source)
      expect(plain.thrown, source).not.toBe('SyntaxError')
      for (const compiler of compilers)
        expect(runInstrumented(compiler, source).behaviour, `seed ${seed}\n${source}`).toEqual(plain)
    }
  })

  test('behave and count the same with the counters that are meant for a UI compiler', () => {
    const early = engines.map(engine => compilerFor(engine, { sourceOnly: true }))
    for (const seed of seeds.slice(0, seeds.length / 2)) {
      const source = `${randomProgram(seed, { observesNames: true })} // useState()`
      const { behaviour, coverage, code } = runInstrumented(early[seed % 2], source, { asWritten: true })
      expect(code).not.toContain('_c$')
      expect(behaviour, `seed ${seed}\n${source}`).toEqual(evaluate(source))
      expect(hitsByPlace(coverage), `seed ${seed}`).toEqual(hitsByPlace(runInstrumented(compilers[0], source).coverage))
    }
  })

  test('behave and count the same with the counters of perTest', () => {
    const marking = engines.map(engine => compilerFor(engine, { marksUse: true }))
    for (const seed of seeds.slice(0, seeds.length / 2)) {
      const source = randomProgram(seed, { observesNames: true })
      const { behaviour, coverage } = runInstrumented(marking[seed % 2], source)
      expect(behaviour, `seed ${seed}\n${source}`).toEqual(evaluate(source))
      expect(coverage, `seed ${seed}`).toEqual(runInstrumented(compilers[0], source).coverage)
    }
  })

  test('throw their errors at the same places', () => {
    let thrown = 0
    for (const seed of seeds) {
      const source = randomProgram(seed, { observesNames: false, throws: true })
      const plain = evaluate(source)
      thrown += Number(plain.places?.length > 0)
      expect(runInstrumented(compilers[seed % 2], source).behaviour, `seed ${seed}\n${source}`).toEqual(plain)
    }
    expect(thrown).toBeGreaterThan(seeds.length / 10)
  })

  test('get the counts of stock istanbul-lib-instrument, and the same data from both engines', () => {
    for (const seed of seeds) {
      const source = randomProgram(seed, { observesNames: false })
      const [babel, oxc] = compilers.map(compiler => runInstrumented(compiler, source).coverage)
      expect(hitsByPlace(babel), `seed ${seed}\n${source}`).toEqual(hitsByPlace(runStock(source)))
      expect(oxc, `seed ${seed}\n${source}`).toEqual(babel)
    }
  })
})
