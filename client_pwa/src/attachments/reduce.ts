import { Failure } from "../sync/failure";

const LONGEST_SIDE = 1600;
const LARGEST_BYTES = 300_000;

/** Drawn afresh, so that it is upright and has no EXIF: neither position nor camera. */
export async function reduced(file: Blob): Promise<Blob> {
  const image = new Image();
  image.src = URL.createObjectURL(file);
  try {
    await image.decode();
    const { naturalWidth: width, naturalHeight: height } = image;
    const canvas = document.createElement("canvas");
    for (let scale = Math.min(1, LONGEST_SIDE / Math.max(width, height)); ; scale *= 0.85) {
      canvas.width = Math.max(1, Math.round(width * scale));
      canvas.height = Math.max(1, Math.round(height * scale));
      const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
      pen.fillStyle = "#fff";
      pen.fillRect(0, 0, canvas.width, canvas.height);
      pen.imageSmoothingQuality = "high";
      pen.drawImage(image, 0, 0, canvas.width, canvas.height);
      const jpeg = await new Promise<Blob | null>((done) =>
        canvas.toBlob(done, "image/jpeg", 0.75),
      );
      if (!jpeg) throw new Error("The canvas is empty.");
      if (jpeg.size <= LARGEST_BYTES) return jpeg;
    }
  } catch {
    throw new Failure({ code: "not_a_picture", field: "" });
  } finally {
    URL.revokeObjectURL(image.src);
  }
}
