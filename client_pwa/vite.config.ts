import { VitePWA } from "vite-plugin-pwa";
import { defineConfig } from "vitest/config";
import { classicScript } from "./build/classic.ts";
import { withDigests } from "./build/digests.ts";
import { finish } from "./build/finish.ts";
import { ICON_SIZES, icons } from "./build/icons.ts";
import { openingMessage } from "./build/opening.ts";

const FOLDER = "../server/fieldtally/built/app";
const OLDEST_BROWSERS = ["chrome80", "safari14", "firefox78"];

export default defineConfig({
  base: "./",
  build: {
    outDir: FOLDER,
    emptyOutDir: true,
    target: OLDEST_BROWSERS,
  },
  plugins: [
    classicScript(),
    icons(),
    openingMessage(),
    VitePWA({
      strategies: "injectManifest",
      srcDir: "src/worker",
      filename: "sw.ts",
      injectRegister: false,
      injectManifest: {
        globPatterns: ["**/*.{js,css,html,png}"],
        manifestTransforms: [withDigests(FOLDER)],
        rollupFormat: "iife",
        target: OLDEST_BROWSERS,
      },
      manifest: {
        name: "Fieldtally",
        short_name: "Fieldtally",
        description: "Field records with no signal",
        display: "standalone",
        theme_color: "#103a30",
        background_color: "#f6f4ec",
        icons: ICON_SIZES.map((size) => ({
          src: `icon-${size}.png`,
          sizes: `${size}x${size}`,
          type: "image/png",
          purpose: "any maskable",
        })),
      },
    }),
    finish(FOLDER),
  ],
  test: { testTimeout: 60_000, include: ["tests/**/*.test.{ts,tsx}"] },
});
