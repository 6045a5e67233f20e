// What `init --container` writes. No container engine is used: a folder stands for the image's root,
// and the Dockerfile's own commands run with their paths moved into it, on a free port of loopback.
import { execFileSync } from 'node:child_process'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join, resolve } from 'node:path'
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest'
import { visitor } from '../support/client.mjs'
import { idOf, phpIdps, spOf } from '../support/metadata.mjs'
import {
  answers,
  freePort,
  listen,
  run,
  scratch,
  start,
  until,
  which,
  writeFiles,
} from '../support/processes.mjs'

const OUTSIDE = { npm_config_local_prefix: undefined }
const project = scratch()
const read = (name) => readFileSync(join(project, name), 'utf8')

async function sh(cwd, command, ...args) {
  const { status, stdout, stderr } = await run(command, args, { cwd, env: OUTSIDE })
  expect(status, `${command} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0)
  return stdout.trim()
}

let command
beforeAll(async () => {
  const folder = scratch({ 'package.json': '{ "private": true }' })
  await sh(folder, 'npm', 'install', '--no-audit', '--prefer-offline', inject('tarball'))
  command = join(folder, 'node_modules/.bin/idp-picker')
  await sh(folder, command, 'init', '--container', project)
})

test.skipIf(!which('docker-compose'))(
  'Compose reads a read-only service with its volumes',
  async () => {
    const { services } = JSON.parse(
      await sh(project, 'docker-compose', 'config', '--format', 'json'),
    )
    expect(services.picker).toMatchObject({
      read_only: true,
      init: true,
      ports: [{ host_ip: '127.0.0.1', target: 8787 }],
      volumes: [
        { source: join(project, 'config'), target: '/etc/idp-picker', read_only: true },
        { type: 'volume', target: '/var/cache/idp-picker' },
        { type: 'volume', target: '/var/lib/idp-picker' },
      ],
    })
  },
)

test('init writes nothing beside a compose.yaml that exists', async () => {
  const cwd = scratch({ 'compose.yaml': 'mine' })
  const { stderr } = await run(command, ['init', '--container'], { cwd })
  expect(stderr).toMatch(/compose\.yaml.*exists already/)
  expect(readdirSync(cwd)).toEqual(['compose.yaml'])
})

test('init refuses --node together with --container', async () => {
  const result = await run(command, ['init', '--container', '--node'], { cwd: scratch() })
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('not both') })
})

test('upgrade replaces the copy of the package', async () => {
  writeFiles(project, { 'vendor/idp-picker/dist/left-over.js': '' })
  expect(await sh(project, command, 'upgrade')).toContain('docker compose up --build')
  expect(existsSync(join(project, 'vendor/idp-picker/dist/left-over.js'))).toBe(false)
})

describe("the Dockerfile's commands", () => {
  // Another user cannot enter the folder that scratch() uses.
  const root = mkdtempSync(join(tmpdir(), 'idp-picker-image-'))
  const isRoot = process.getuid() === 0
  const image = { env: { PATH: join(root, 'bin') + delimiter + process.env.PATH, HOME: root } }
  const fixed = ['opt', 'etc'].map((name) => join(root, name))
  let url
  let feed
  let names = ['north']

  /** Each takes the text that follows the instruction's name. */
  const INSTRUCTIONS = {
    FROM: () => cpSync(process.execPath, join(root, 'bin/node'), { dereference: true }),
    WORKDIR(folder) {
      mkdirSync(folder, { recursive: true })
      image.cwd = folder
    },
    COPY(text) {
      const [from, to] = text.split(' ')
      cpSync(join(project, from), resolve(image.cwd, to), { recursive: true })
    },
    RUN: (text) => sh(image.cwd, 'sh', '-c', isRoot ? text : text.replace(/-o \d+ -g \d+/, '')),
    ENV: (text) => Object.assign(image.env, Object.fromEntries([text.split('=')])),
    USER(text) {
      const [uid, gid] = text.split(':').map(Number)
      if (isRoot) Object.assign(image, { uid, gid })
    },
  }
  const commands = {}
  const inImage = ([program, ...args]) => start(program, args, image)
  const startServer = async () => {
    const server = inImage([...commands.ENTRYPOINT, ...commands.CMD])
    await until(() => server.status !== undefined || answers(url))
    expect(server.status, server.stderr + server.stdout).toBeUndefined()
    return server
  }

  beforeAll(async () => {
    const port = await freePort()
    url = `http://127.0.0.1:${port}`
    const lines = read('Dockerfile')
      .replaceAll('\\\n', '')
      .replace(/(?<=[ "=])\/(?=opt|etc|var)/g, `${root}/`)
      .replaceAll('0.0.0.0', '127.0.0.1')
      .replaceAll(/\b8787\b/g, port)
    for (const [, name, text] of lines.matchAll(/^([A-Z]+) (.*)/gm)) {
      if (INSTRUCTIONS[name]) await INSTRUCTIONS[name](text)
      else if (name !== 'EXPOSE') commands[name] = JSON.parse(text.slice(text.indexOf('[')))
    }

    feed = await listen((_, response) => response.end(phpIdps(names)))
    cpSync(join(project, 'config'), image.cwd, { recursive: true })
    writeFiles(image.cwd, {
      'idp-picker.toml': `sp = "${spOf('library')}"\n${read('config/idp-picker.toml')}
        [[sources]]\nlocation = "${feed.url}/idps.php"\ndangerouslyAcceptUnsigned = true`,
    })
    execFileSync('chmod', ['555', root])
    execFileSync('chmod', ['-R', 'a-w', ...fixed])
  })

  afterAll(async () => {
    await feed?.stop()
    execFileSync('chmod', ['-R', 'u+w', root])
    rmSync(root, { recursive: true })
  })

  test.each(['opt', 'etc'])('run as a user who cannot write to /%s/idp-picker', async (name) => {
    const { stderr } = await inImage([
      'node',
      '-e',
      `fs.mkdirSync('${root}/${name}/idp-picker/new')`,
    ]).ended
    expect(stderr).toContain('EACCES')
  })

  test('the health check passes while the server runs, and fails otherwise', async () => {
    const server = await startServer()
    expect(await (await fetch(`${url}/health`)).json()).toMatchObject({ status: 'ok' })
    expect((await inImage(commands.HEALTHCHECK).ended).status).toBe(0)
    await server.stop()
    expect((await inImage(commands.HEALTHCHECK).ended).status).toBe(1)
  })

  test('the health check fails on HTTP 503', async () => {
    const down = await listen((_, response) => response.writeHead(503).end())
    const [program, ...args] = commands.HEALTHCHECK
    const { status } = await run(program, args, { env: { HEALTH_URL: down.url } })
    await down.stop()
    expect(status).toBe(1)
  })

  test('SIGHUP reads the feed again, into the cache volume', async () => {
    const server = await startServer()
    const listed = async () => (await visitor(url).get('/login')).listed
    expect(await listed()).not.toContain(idOf('south'))
    names = ['north', 'south']
    server.child.kill('SIGHUP')
    await until(async () => (await listed()).includes(idOf('south')))
    await server.stop()
    expect(readdirSync(commands.VOLUME[0])).toContainEqual(expect.stringMatching(/\.snapshot$/))
  })

  test('SIGTERM ends the server in order, with its counts in the usage volume', async () => {
    const server = await startServer()
    await fetch(`${url}/login`, {
      method: 'POST',
      body: new URLSearchParams({ idp: idOf('north') }),
      headers: { 'user-agent': 'Mozilla/5.0 Firefox/140.0' },
      redirect: 'manual',
    })
    expect((await server.stop('SIGTERM')).status).toBe(0)
    expect(readdirSync(commands.VOLUME[1])).toContain('usage.sqlite')
    const { stdout } = await inImage([...commands.ENTRYPOINT, 'stats', '--csv']).ended
    expect(stdout).toContain(idOf('north'))
  })
})
