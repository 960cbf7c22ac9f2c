import type { Predicate } from './terms.js';

type Table = Map<string, string | string[]>;

function append(table: Table, key: string, item: string): void {
  const present = table.get(key);
  if (present === undefined) table.set(key, item);
  else if (typeof present === 'string') table.set(key, [present, item]);
  else present.push(item);
}

const NONE: readonly string[] = [];

function listOf(entry: string | string[] | undefined): readonly string[] {
  return typeof entry === 'string' ? [entry] : (entry ?? NONE);
}

export function numberIn(text: string | undefined): number | undefined {
  const number = text === 'true' ? 1 : text === 'false' ? 0 : text?.trim() ? +text : NaN;
  return Number.isFinite(number) ? number : undefined;
}

/** The statements of some Turtle files, on top of those of another graph. A term is its IRI, its label or its text. */
export class Graph {
  /** How much has been added to this graph and the one below, for the limits. */
  readonly size: { text: number; statements: number; characters: number };
  private readonly objects: Partial<Record<Predicate, Table>> = {};
  /** Texts in another language than English, which count only where there is no other. */
  private readonly translations: Partial<Record<Predicate, Table>> = {};
  private readonly appliers: Table = new Map();

  constructor(private readonly below?: Graph) {
    this.size = { text: 0, statements: 0, characters: 0, ...below?.size };
  }

  add(subject: string, predicate: Predicate, object: string, isTranslation: boolean): void {
    if (predicate === 'appliesTo') append(this.appliers, object, subject);
    else append(((isTranslation ? this.translations : this.objects)[predicate] ??= new Map()), subject, object);
  }

  all(subject: string, predicate: Predicate): readonly string[] {
    const own = listOf(this.objects[predicate]?.get(subject));
    const lower = this.below?.all(subject, predicate);
    return lower?.length ? [...lower, ...own] : own;
  }

  first(subject: string, predicate: Predicate): string | undefined {
    const entry = this.objects[predicate]?.get(subject);
    return this.below?.first(subject, predicate) ?? (typeof entry === 'string' ? entry : entry?.[0]);
  }

  text(subject: string, predicate: Predicate): string | undefined {
    const text = this.first(subject, predicate) ?? listOf(this.translations[predicate]?.get(subject))[0];
    return text?.trim() || this.below?.text(subject, predicate);
  }

  number(subject: string, predicate: Predicate): number | undefined {
    return numberIn(this.first(subject, predicate));
  }

  /** The subjects of a type, in this graph alone. */
  instancesOf(type: string): string[] {
    return [...(this.objects.type ?? [])].flatMap(([subject, types]) =>
      listOf(types).includes(type) ? [subject] : [],
    );
  }

  /** What applies to a plug-in: its presets and banks. */
  applyingTo(plugin: string): string[] {
    return [...new Set([...(this.below?.applyingTo(plugin) ?? NONE), ...listOf(this.appliers.get(plugin))])];
  }
}
