import { describe, expect, test } from 'vitest'
import { allHosts, sign, signCalled } from '../support/harness.js'
import { Project } from '../support/project.js'
import { onMappedDrive, onOwnDrive, WineProject } from './wine-project.js'

const files = {
  'src/a.js': sign.replace(': number', ''),
  'src/unused.js': 'export const a = 1\n',
  // With globals: Vitest itself loads twice when a test imports it under another spelling of its path.
  'a.test.js': `import { sign } from './src/a.js'\ntest('t', () => expect(sign(2)).toBe(1))\n`,
}
const unused = expect.objectContaining({ lines: { 1: 0 } })
const whole = { 'src/a.js': signCalled(0, 1), 'src/unused.js': unused }

function create({ onTestFinished }, options, Kind = WineProject) {
  const project = new Kind({ host: 'v5', name: 'Project', files, test: { globals: true }, ...options })
  if (!process.env.KEEP_PROJECTS) onTestFinished(() => project.dispose())
  return project
}

const SPELLINGS = {
  'as on disk': onOwnDrive,
  'with a lower-case drive letter': path => onOwnDrive(path).replace('M:', 'm:'),
  'with a folder in another case': path => onOwnDrive(path).replace('\\Project', '\\PROJECT'),
  'on a mapped drive': onMappedDrive,
}

describe.concurrent.for(allHosts)('on %s', host => {
  test.for(Object.keys(SPELLINGS))('a root %s has its rows and fails its threshold', async (spelling, context) => {
    const typed = SPELLINGS[spelling]
    const project = create(context, { host, coverage: { thresholds: { 'src/*.js': { lines: 100 } } } })
    const { exit, output } = await project.run([`--root=${typed(project.root)}`], { typed })
    expect([exit, output]).toEqual([1, expect.stringContaining('lines (50%) does not meet')])
    expect(project.coverage()).toEqual(whole)
  })
})

describe.concurrent('on Vitest 5', () => {
  test('without include, a root in another case still has the files that tests load', async context => {
    const project = create(context, { coverage: { include: undefined } })
    const typed = path => onOwnDrive(path).replace('M:', 'm:').replace('\\Project', '\\PROJECT')
    expect(await project.measure([`--root=${typed(project.root)}`], { typed })).toEqual({
      'src/a.js': whole['src/a.js'],
    })
  })

  test('a blob from Wine merges with one from Linux, on either', async context => {
    const negative = { ...files, 'a.test.js': files['a.test.js'].replace('(2)).toBe(1', '(-2)).toBe(-1') }
    const projects = [create(context), create(context, { files: negative }, Project)]
    for (const project of projects) await project.run(['--reporter=blob', '--outputFile=blob.json'])
    for (const project of projects) {
      projects.forEach((shard, index) => project.write({ [`blobs/${index}.json`]: shard.read('blob.json') }))
      expect(await project.measure(['--merge-reports=blobs'])).toEqual({ ...whole, 'src/a.js': signCalled(1, 1) })
    }
  })

  test('merge takes a glob with backslashes, and refuses a missing drive', async context => {
    const project = create(context)
    await project.measure()
    project.write({ 'parts/one/data.json': project.read('coverage/coverage-final.json') })
    for (const glob of ['parts\\*\\*.json', `${onOwnDrive(project.root)}\\parts\\**\\*.json`]) {
      expect(await project.cli(['merge', glob, '--out=merged', '--reporter=json'])).toMatchObject({ exit: 0 })
      expect(project.coverage('merged/coverage-final.json')).toEqual(whole)
      project.remove('merged')
    }
    const { exit, output } = await project.cli(['merge', 'parts', '--out=Q:\\reports'])
    expect([exit, output]).toEqual([1, expect.stringMatching(/Q:.reports: the drive does not exist/)])
  })
})
