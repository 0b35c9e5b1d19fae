// Photos on the form. They are made as small as the service keeps them before they are queued.
import { get, newId, put } from "./storage.js";
import { button, byId, element, words } from "./view.js";

const LONG_SIDE_PX = 2048;

// Gives the id under which the phone keeps it. Throws if the file is no picture.
export async function keepPhoto(file) {
  const picture = await createImageBitmap(file);
  const scale = Math.min(1, LONG_SIDE_PX / Math.max(picture.width, picture.height));
  const [width, height] = [picture.width, picture.height].map((px) => Math.ceil(px * scale));
  const canvas = element("canvas", { width, height });
  const context = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff" });
  context.imageSmoothingQuality = "high";
  context.fillRect(0, 0, width, height);
  context.drawImage(picture, 0, 0, width, height);
  picture.close();
  const jpeg = await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.88));
  const id = newId();
  // As bytes: some phones lose the file behind a stored Blob.
  await put("photos", id, await jpeg.arrayBuffer());
  return id;
}

export async function showPhotos(ids, onRemove) {
  const items = await Promise.all(
    ids.map(async (id) => {
      const src = URL.createObjectURL(new Blob([await get("photos", id)], { type: "image/jpeg" }));
      const image = element("img", { src, alt: words.photo, onload: () => URL.revokeObjectURL(src) });
      return element("li", {}, image, button(words.remove, () => onRemove(id)));
    }),
  );
  byId("photos").replaceChildren(...items);
}
