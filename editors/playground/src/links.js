// Keeps the work, which is { program, host, seed, reflectRoots } and perhaps `own` and `hand`, in links.

const PREFIX = "#1:"; // The version of the links' format. Links that were shared must keep opening.
const LONGEST = 20_000_000; // Bytes. A short link could otherwise unpack to fill the memory.

export const toBase64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));

export function checked({ program, host, seed = 0, reflectRoots = false, own, hand }) {
  if (typeof program !== "string" || typeof host !== "string" || !Number.isSafeInteger(seed)) throw new TypeError();
  const texts = own ? [own.options, ...own.files.flatMap(({ name, data }) => [name, data]), ...Object.values(own.settings)] : [];
  if (hand && !(Number.isSafeInteger(hand.taken) && hand.taken >= 0 && hand.steps.every((step) => step.at(0)))) throw new TypeError();
  if ([...texts, ...hand?.steps.flat() ?? []].some((text) => typeof text !== "string")) throw new TypeError();
  return { program, host, seed, reflectRoots: reflectRoots === true, own, hand };
}

export async function fragmentOf(work) {
  const packed = new Blob([JSON.stringify(work)]).stream().pipeThrough(new CompressionStream("deflate"));
  const text = toBase64(new Uint8Array(await new Response(packed).arrayBuffer()));
  return PREFIX + text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

// Decodes the work in a link's fragment, or throws if that is damaged.
export async function workIn(fragment) {
  if (!fragment.startsWith(PREFIX)) throw new TypeError();
  const text = atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
  let length = 0;
  const limit = new TransformStream({
    transform: (chunk, controller) => (length += chunk.length) > LONGEST ? controller.error() : controller.enqueue(chunk),
  });
  const packed = new Blob([Uint8Array.from(text, (character) => character.charCodeAt(0))]).stream();
  return checked(await new Response(packed.pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit)).json());
}
