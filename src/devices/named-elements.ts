import { fold } from '../shared/names.js';

/** A profile's elements, found by name in any letter case. */
export class NamedElements<T extends { readonly name: string }> {
  private readonly byName: ReadonlyMap<string, T>;

  constructor(readonly all: readonly T[] = []) {
    this.byName = new Map(all.map((element) => [fold(element.name), element]));
  }

  get names(): string[] {
    return this.all.map(({ name }) => name);
  }

  find(name: string): T | undefined {
    return this.byName.get(fold(name));
  }
}
