import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { hasProgram } from "../support/optional.ts";

const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
const executablePath = process.env.POISE_CHROMIUM ?? onPath.find(existsSync) ?? "chromium";

export const hasChromium = () => hasProgram(executablePath, "--version");

export const launchChromium = () => chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
