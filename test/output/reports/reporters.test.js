import { readdirSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { XMLParser, XMLValidator } from 'fast-xml-parser'
import parseLcov from 'lcov-parse'
import { expect } from 'vitest'
import { hosts, sign, signProject, skipWithoutBrowser, test, withPage } from '../../support/harness.js'

const customClass = name => `class extends Object { constructor(options) { super(); this.options = options }
  execute(context) { const file = context.writer.writeFile('${name}.txt')
    file.write(this.options.word); file.close() } }`

function parseXml(text) {
  expect(XMLValidator.validate(text)).toBe(true)
  return new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    htmlEntities: true,
    isArray: name => /^(package|class|line|file)$/.test(name),
  }).parse(text)
}

test.for(hosts)("every reporter writes upstream's files and tables on %s", async (host, { create }) => {
  const reporter = [
    ['html-spa', { subdir: 'spa' }],
    ['text', { maxCols: 70 }],
    'text-summary',
    'text-lcov',
    'teamcity',
    'none',
    ['json', { file: 'all.json' }],
    'json-summary',
    ['html', { subdir: 'pages' }],
    'lcov',
    ['lcovonly', { file: 'only.info' }],
    'cobertura',
    'clover',
  ]
  const files = {
    ...signProject,
    'a.test.ts': `import './src/full'\n${signProject['a.test.ts']}`,
    'src/full.ts': 'export const a = 1',
    'src/lib/untested.ts': sign,
  }
  const [ours, upstream] = await Promise.all(
    ['plugin', 'upstream'].map(async way => {
      const project = create({
        host,
        way,
        files,
        coverage: { reporter, skipFull: true, watermarks: { statements: [1, 2] } },
      })
      const { stdout } = await project.run()
      const written = readdirSync(project.path('coverage'), { recursive: true })
      return {
        tables: stdout.slice(stdout.indexOf('Coverage report from')),
        written: written.sort(),
        lcov: project.read('coverage/only.info'),
        isHigh: project.read('coverage/pages/index.html').includes('status-line high'),
      }
    }),
  )
  expect(ours).toEqual(upstream)
  expect([ours.isHigh, ours.tables.includes(' full.ts')]).toEqual([true, false])
})

test('custom reporters by path and package name, CommonJS and ESM', async ({ create }) => {
  const files = {
    ...signProject,
    'esm.js': `export default ${customClass('esm')}`,
    'cjs.cjs': `module.exports = ${customClass('cjs')}`,
    'node_modules/packaged/package.json': '{ "exports": { "import": "./main.mjs" } }',
    'node_modules/packaged/main.mjs': `export default ${customClass('packaged')}`,
  }
  const project = create({
    files,
    coverage: { reporter: ['json', ...['./esm.js', 'cjs.cjs', 'packaged'].map(name => [name, { word: name }])] },
  })
  await project.measure()
  expect(['esm', 'cjs', 'packaged'].map(name => project.read(`coverage/${name}.txt`))).toEqual([
    './esm.js',
    'cjs.cjs',
    'packaged',
  ])
})

const ODD = `src/a & <i>'b' "c" %41 é/[x] <u>.ts`
const oddProject = reporter => ({
  files: { ...signProject, [ODD]: `\uFEFF${sign}// </pre>\x01img src=x\x02 😀\n`.replaceAll('\n', '\r') },
  coverage: { reporter },
})

test('independent parsers read lcov, Cobertura and Clover back, odd names included', async ({ create }) => {
  const project = create(oddProject(['lcovonly', 'cobertura', 'clover']))
  await project.run()

  const lcov = await promisify(parseLcov)(project.path('coverage/lcov.info'))
  expect(
    lcov.map(({ file, lines, branches, functions }) => [
      file,
      lines.hit,
      lines.found,
      branches.hit,
      branches.found,
      functions.hit,
    ]),
  ).toEqual([
    ['src/a.ts', 2, 3, 1, 2, 1],
    [ODD, 0, 3, 0, 2, 0],
  ])
  const { coverage } = parseXml(project.read('coverage/cobertura-coverage.xml'))
  expect(coverage).toMatchObject({
    'lines-valid': '6',
    'lines-covered': '2',
    'branches-valid': '4',
    'branches-covered': '1',
  })
  const classes = coverage.packages.package.flatMap(({ classes }) => classes.class)
  expect(
    classes.map(({ name, filename, lines }) => [
      name,
      filename,
      lines.line.map(({ number, hits }) => `${number}:${hits}`).join(),
    ]),
  ).toEqual([
    ['a.ts', 'src/a.ts', '2:1,3:0,5:1'],
    ['[x] <u>.ts', ODD, '2:0,3:0,5:0'],
  ])
  expect(
    parseXml(project.read('coverage/clover.xml'))
      .coverage.project.package.flatMap(({ file }) => file)
      .map(({ path }) => path),
  ).toContain(project.path(ODD))
})

test('the HTML reports link to odd names and show source as text', async ({ create, skip }) => {
  skipWithoutBrowser(skip)
  const project = create(oddProject(['html', ['html-spa', { subdir: 'spa' }]]))
  expect(await project.run()).toMatchObject({ exit: 0 })
  await withPage(async page => {
    await page.goto(pathToFileURL(project.path('coverage/index.html')).href)
    await page.click('a:has-text("%41")')
    await page.click('a:has-text("[x]")')
    expect(await page.textContent('h1')).toBe(`All files / ${ODD.replace('/[', ' [')}`)
    expect(await page.textContent('pre.prettyprint')).toContain('// </pre>␁img src=x␂ 😀')
    expect(await page.locator('.cline-no').count()).toBe(3)
    expect(await page.locator('img, i, u').count()).toBe(0)

    await page.goto(pathToFileURL(project.path('coverage/spa/index.html')).href)
    await page.click('a:has-text("%41")')
    await page.click('a:has-text("[x]")')
    expect(await page.textContent('pre.prettyprint')).toContain('export function sign')
  })
})
