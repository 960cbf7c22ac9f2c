import { realpath, stat } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { show } from '../../errors/wording.js';
import { decode } from '../decode.js';
import { Findings } from '../findings.js';
import { MAX_BUNDLE_FILES, MAX_TEXT_LENGTH } from '../limits.js';
import { Graph } from '../lv2/graph.js';
import { withPrototypes } from '../lv2/ports.js';
import { presetsOf } from '../lv2/presets.js';
import { PLUGIN } from '../lv2/terms.js';
import { readBytes } from './disk.js';
import { importTurtleReader, type TurtleReader } from './turtle.js';

const MANIFEST = 'manifest.ttl';

/** The Turtle files of an LV2 bundle, read as they are needed. Files are named by their path within it. */
export class Lv2Bundle {
  /** The URIs of its plug-ins. */
  plugins: readonly string[] = [];
  private readonly manifest = new Graph();
  /** The manifest with the files of the plug-in that was read last, which the next one may share. */
  private graph = new Graph(this.manifest);
  private files = new Set([MANIFEST]);

  private constructor(
    private readonly path: string,
    private readonly root: string,
    private readonly readTurtle: TurtleReader,
    private readonly findings: Findings,
  ) {}

  static async open(path: string, findings: Findings): Promise<Lv2Bundle> {
    const info = await stat(path).catch(() => findings.stop('cannot be read: there is no such bundle.'));
    if (!info.isDirectory()) findings.stop('an .lv2 bundle is a folder, but this is a file.');
    const bundle = new Lv2Bundle(path, await realpath(path), await importTurtleReader(findings), findings);
    if (!(await bundle.read(MANIFEST, bundle.manifest))) findings.stop(`the bundle has no ${MANIFEST} of its own.`);
    bundle.graph = new Graph(bundle.manifest);
    bundle.plugins = bundle.manifest.instancesOf(PLUGIN);
    return bundle;
  }

  /** The paths of the files behind the last graph. */
  get sources(): string[] {
    return [...this.files].map((file) => join(this.path, file));
  }

  /** All that the bundle says of one plug-in and its presets. */
  async graphOf(plugin: string): Promise<Graph> {
    await this.readPlugin(plugin);
    for (const preset of presetsOf(this.graph, plugin)) await this.follow(preset, false);
    return this.graph;
  }

  async nameOf(plugin: string): Promise<string | undefined> {
    return this.manifest.text(plugin, 'pluginName') ?? (await this.readPlugin(plugin)).text(plugin, 'pluginName');
  }

  /** The plug-ins that may have a name, given in lower case. Searching a file is far quicker than parsing it. */
  async mentioning(name: string): Promise<string[]> {
    // A quote or a letter beyond ASCII may be written as an escape.
    const part = name.split(/[^ -~]|["'\\]/).reduce((a, b) => (b.length > a.length ? b : a));
    const searched = new Map<string, boolean>();
    const found: string[] = [];
    for (const plugin of this.plugins) {
      const files = this.filesOf(this.manifest, plugin);
      for (const file of files) if (!searched.has(file)) searched.set(file, await this.holds(file, part));
      if (this.manifest.text(plugin, 'pluginName') || files.some((file) => searched.get(file))) found.push(plugin);
    }
    return found;
  }

  private async holds(file: string, part: string): Promise<boolean> {
    const own = new Findings(file);
    try {
      const real = await this.locate(file);
      const text = real && decode(await readBytes(real, own), own);
      return !!text && text.toLowerCase().includes(part);
    } catch {
      // A file that cannot be read is the fault of its own plug-in alone.
      return false;
    }
  }

  private async readPlugin(plugin: string): Promise<Graph> {
    if (!this.filesOf(this.manifest, plugin).every((file) => this.files.has(file))) {
      this.graph = new Graph(this.manifest);
      this.files = new Set([MANIFEST]);
    }
    for (let count = 0; count < this.files.size;) {
      count = this.files.size;
      for (const subject of withPrototypes(this.graph, plugin)) await this.follow(subject, true);
    }
    return this.graph;
  }

  private async follow(subject: string, isRequired: boolean): Promise<void> {
    const { findings, files } = this;
    for (const file of this.filesOf(this.graph, subject)) {
      if (files.size === files.add(file).size) continue;
      if (files.size > MAX_BUNDLE_FILES) findings.exceed(MAX_BUNDLE_FILES, 'Turtle files for one plug-in');
      const isRead = await this.read(file, this.graph);
      if (isRead === false) findings.warn(`${show(file)} lies outside the bundle, and was not read.`);
      if (isRead !== undefined) continue;
      if (isRequired) findings.stop(`the bundle refers to ${show(file)}, but has no such file.`);
      findings.warn(`the bundle has no ${show(file)}, so the presets in it have no values.`);
    }
  }

  /** The local Turtle files that `seeAlso` names. It also serves for web pages and manuals. */
  private filesOf(graph: Graph, subject: string): string[] {
    return graph.all(subject, 'seeAlso').flatMap((iri) => {
      try {
        const path = fileURLToPath(iri);
        return /\.ttl$/i.test(path) ? [relative(this.root, path)] : [];
      } catch {
        return [];
      }
    });
  }

  /** A file's real path: false if it or a link leaves the bundle, and undefined if there is none. */
  private async locate(file: string): Promise<string | false | undefined> {
    const isInside = (path: string): boolean => path.startsWith(this.root + sep);
    const path = join(this.root, file);
    if (!isInside(path)) return false;
    const real = await realpath(path).catch(() => undefined);
    return real && isInside(real) && real;
  }

  private async read(file: string, graph: Graph): Promise<boolean | undefined> {
    const { findings } = this;
    const real = await this.locate(file);
    if (!real) return real === false ? false : undefined;
    // An error leaves the findings with the file that has it, so that its line can be shown.
    findings.file = join(this.path, file);
    const text = decode(await readBytes(real, findings), findings);
    if ((graph.size.text += text.length) > MAX_TEXT_LENGTH)
      findings.stopAtLimit("one plug-in's files have more than 16 MiB of text, which is the limit.");
    this.readTurtle(pathToFileURL(join(this.root, file)).href, graph, findings);
    findings.file = this.path;
    findings.text = '';
    return true;
  }
}
