// Debian's PostgreSQL on loopback, from a scratch folder. It refuses to run as root.
import { execFileSync } from 'node:child_process'
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import pg from 'pg'
import { freePort, run, start, until } from './processes.mjs'

const VERSIONS = '/usr/lib/postgresql'

function program(name) {
  if (!existsSync(VERSIONS)) throw new Error("install Debian's package postgresql")
  return join(VERSIONS, String(Math.max(...readdirSync(VERSIONS))), 'bin', name)
}

export async function startPostgres() {
  const password = 'p@ss/w:rd #1%'
  // Not in the run's scratch folder, which no other user may enter.
  const cwd = mkdtempSync(join(tmpdir(), 'idp-picker-postgres-'))
  const options = { cwd }
  if (process.getuid() === 0) {
    const id = (flag) => Number(execFileSync('id', [flag, 'postgres']))
    Object.assign(options, { uid: id('-u'), gid: id('-g') })
    chownSync(cwd, options.uid, options.gid)
  }
  writeFileSync(join(cwd, 'password'), password)
  const flags = '-D data -U picker -A scram-sha-256 --pwfile password -E UTF8 --locale C --no-sync'
  const made = await run(program('initdb'), flags.split(' '), options)
  if (made.status !== 0) throw new Error(made.stderr)
  const port = await freePort()
  let server
  let databases = 0

  const postgres = {
    password,
    async connect(database = 'postgres') {
      const client = new pg.Client({ host: '127.0.0.1', port, user: 'picker', password, database })
      client.on('error', () => {})
      await client.connect()
      return client
    },
    async query(sql, database) {
      const client = await postgres.connect(database)
      return client.query(sql).finally(() => client.end())
    },
    /** An empty database. Its URL has no password. */
    async newDatabase() {
      const name = `usage${++databases}`
      await postgres.query(`CREATE DATABASE ${name}`)
      return { name, url: `postgres://picker@127.0.0.1:${port}/${name}` }
    },
    async resume() {
      const args = ['-D', 'data', '-h', '127.0.0.1', '-p', String(port), '-k', '', '-F']
      server = start(program('postgres'), args, options)
      await until(() => {
        if (server.status !== undefined) throw new Error(server.stderr)
        return postgres.query('SELECT 1').catch(() => undefined)
      })
    },
    pause: () => server.stop('SIGINT'),
    async stop() {
      await postgres.pause()
      rmSync(cwd, { recursive: true })
    },
  }
  await postgres.resume()
  return postgres
}
