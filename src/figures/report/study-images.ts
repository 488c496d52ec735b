/** The part of a study's report on the images that were made from its times. */
import type { RecordedImage } from "../../image/files.ts";
import { describeImage } from "../../image/words.ts";
import type { Html } from "../html.ts";
import { imageFigure, type ImageKind } from "../image/kinds.ts";
import { embedFigures, paragraph, reportTable, subheading } from "./page.ts";

export interface ReportedImage {
  /** Of its folder. */
  name: string;
  image: RecordedImage;
  /** It was made from the study's table of arrivals as that is now. */
  isCurrent: boolean;
}

const FIGURES: [kinds: ImageKind[], title: string, caption: string][] = [
  [
    ["slice", "profile"],
    "Depth slices and profile",
    "Red is slow and blue is fast, relative to the rest of each layer. Triangles are stations, and " +
    "the dashed line is the profile. Anomalies are smeared along the rays.",
  ],
  [
    ["resolution"],
    "Resolution tests",
    "Known anomalies, and what comes back of them through the same rays, with the same noise. " +
    "Each panel has its own colour bar.",
  ],
  [
    ["tradeoff"],
    "Smoothing",
    "Less smoothing always fits the picks better, but may predict the sources left out worse.",
  ],
];

export const imagesHtml = (images: readonly ReportedImage[]): Promise<Html[]> =>
  Array.fromAsync(images, async ({ name, image, isCurrent }) => [
    subheading(name),
    !isCurrent &&
    paragraph("This image was not made from the study's times as they are now.", "caution"),
    reportTable(["Fact", "Value"], [...describeImage(image), ...describeSources(image)]),
    await embedFigures(
      FIGURES.map(([kinds, ...words]) => [() => imageFigure(image, kinds), ...words]),
    ),
  ]);

function describeSources({ madeFrom: { tables, options } }: RecordedImage): string[][] {
  const given = Object.entries(options).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
  return [
    ...tables.map((digest) => ["Made from", `the table of arrivals with SHA-256 ${digest}`]),
    ["Options", given.join(", ") || "none"],
  ];
}
