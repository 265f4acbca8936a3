import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs'
import { dirname, isAbsolute, resolve } from 'node:path'

// The published types of istanbul-lib-report misname or omit several of these members.
export interface ContentWriter {
  write: (text: string) => void
  println: (text: string) => void
  colorize: (text: string) => string
  close: () => void
}

export interface FileWriter {
  writerForDir: (subdirectory: string) => FileWriter
  writeFile: (file: string | null) => ContentWriter
}

const FLUSH_AT = 2 ** 18

/**
 * Wraps Istanbul's file writer, which makes a system call for each line, and does not notice a write that a full disk
 * cuts short.
 */
export function bufferedWriter(writer: FileWriter, directory: string): FileWriter {
  return Object.assign(Object.create(writer) as FileWriter, {
    writerForDir: (subdirectory: string) =>
      bufferedWriter(writer.writerForDir(subdirectory), resolve(directory, subdirectory)),
    writeFile: (file: string | null) =>
      file === null || file === '-' || isAbsolute(file)
        ? writer.writeFile(file)
        : openBuffered(resolve(directory, file)),
  })
}

export function openBuffered(path: string): ContentWriter {
  mkdirSync(dirname(path), { recursive: true })
  const descriptor = openSync(path, 'w')
  let pending = ''
  function flush(): void {
    writeFileSync(descriptor, pending)
    pending = ''
  }
  function write(text: string): void {
    pending += text
    if (pending.length >= FLUSH_AT) flush()
  }
  return {
    write,
    println: text => write(`${text}\n`),
    colorize: text => text,
    close() {
      try {
        flush()
      } finally {
        closeSync(descriptor)
      }
    },
  }
}
