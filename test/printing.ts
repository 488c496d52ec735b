/** Pages as Chromium or Firefox prints them, read back by Poppler. */
import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { CHROMIUM, onPath, withPage } from "./browser.ts";

export const PRINTING = { Chromium: CHROMIUM, pdftotext: onPath("pdftotext") };

/** A cell may be broken into lines anywhere, so texts are compared without blanks and ligatures. */
export const squeezed = (text) => text.normalize("NFKC").replace(/\s/g, "");

/** Millimetres between the margins of the narrower paper, A4. */
const PRINTED_WIDTH = 180;

/**
 * What is lost when the page at `path` is printed on A4 and on Letter: each cell, paragraph or
 * caption that the paper lacks, and whatever is so wide that the browser must shrink or cut it.
 */
export const lostInPrint = (path, browser = "Chromium") =>
  withPage(async (page) => {
    await page.goto(pathToFileURL(path).href);
    const texts = await page.locator("th, td, p:not(.download), figcaption").allTextContents();
    const lost = [];
    for (const format of ["A4", "Letter"]) {
      const pdf = `${path}.${format}.pdf`;
      await page.pdf({ format, path: pdf });
      const printed = squeezed(execFileSync("pdftotext", ["-raw", pdf, "-"], { encoding: "utf8" }));
      lost.push(...texts.filter((text) => !printed.includes(squeezed(text))));
    }
    // Firefox cannot show a page as it prints, and shrinks one that is too wide.
    if (browser === "Firefox") return lost;
    await page.emulateMedia({ media: "print" });
    const width = Math.round(PRINTED_WIDTH / 25.4 * 96);
    await page.setViewportSize({ width, height: 1000 });
    const needed = await page.evaluate("document.documentElement.scrollWidth");
    return needed > width ? [...lost, `${needed - width} px of the width`] : lost;
  }, { browser });
