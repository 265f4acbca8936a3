// The notices of other people's work that the package ships inside its own files.
import { readdirSync, readFileSync } from 'node:fs'

export function licencesOfPackages(folders: string[]): string[] {
  return [...new Set(folders)].sort().map(folder => {
    const file = readdirSync(folder).find(name => /^(licen[cs]e|copying)/i.test(name))!
    return `${folder.split('node_modules/').at(-1)}\n${readFileSync(`${folder}/${file}`, 'utf8').trim()}`
  })
}

/** Shiki takes its grammars from editors and frameworks, through tm-grammars, which has each author's notice. */
export function licencesOfGrammars(names: string[]): string[] {
  const notices = new Map<string, string[]>()
  const sections = readFileSync('node_modules/tm-grammars/NOTICE', 'utf8').split(/^={80,}\r?\n(?=Files:)/m)
  for (const name of [...new Set(names)].sort()) {
    const section = sections.find(text => /^Files:(.*)/.exec(text)?.[1]!.split(/,? +/).includes(`${name}.json`))
    if (!section) throw new Error(`tm-grammars has no notice for the grammar ${name}.`)
    const notice = section.split(/^-{80,}\r?\n/m)[1]!.trim()
    notices.set(notice, [...(notices.get(notice) ?? []), name])
  }
  return Array.from(notices, ([notice, grammars]) => `Grammars: ${grammars.join(', ')}\n${notice}`)
}
