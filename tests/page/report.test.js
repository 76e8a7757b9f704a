// Opens the report of an invented catalogue in Chromium: the one in $CHROMIUM, or on the path.
import assert from "node:assert/strict";
import { execFileSync, execSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const HOSTILE = `</script><img src=x onerror="document.title='run'"><!--`;
const ITEMS = 10000;
const WEEKS = 60;
const folder = mkdtempSync(join(tmpdir(), "restock-page-"));
const [report, orders] = [join(folder, "plan.html"), join(folder, "orders.csv")];
let browser;

/** Item i sells about i % 50 + 1 a week, at a price of 1. The hostile one costs 1,000. */
function catalogue() {
  const weeks = Array.from({ length: WEEKS }, (_, week) => new Date(Date.UTC(2024, 0, 1 + 7 * week)));
  const rows = [["SKU", "Description", "Supplier", "Price", "On Hand", ...weeks.map((day) => day.toISOString().slice(0, 10))]];
  for (let i = 0; i < ITEMS; i++) {
    const names = i === 7 ? [`"${HOSTILE.replaceAll('"', '""')}"`, "=1+1"] : [`P${i}`, `Pièce number ${i} of an invented range`];
    const sales = weeks.map((_, week) => (i % 50) + ((i + week * week) % 3));
    rows.push([...names, `Maker ${i % 20}`, i === 7 ? 1000 : 1, i % 3 === 0 ? 900 : 0, ...sales]);
  }
  return rows.map((row) => row.join(",")).join("\n");
}

before(async () => {
  const costs = ["lead_time=2weeks", "order_cost=20", "holding_cost=5/year"].flatMap((value) => ["--set", value]);
  const flags = ["--fill-rate", "95%", "--report", report, "--orders", orders, "-o", join(folder, "plan.txt")];
  const run = fileURLToPath(new URL("../../run", import.meta.url));
  execFileSync(run, ["restock", "plan", "-", ...costs, ...flags], { input: catalogue(), stdio: "pipe" });
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim();
  browser = await chromium.launch({ executablePath });
});

after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

async function open(options = {}) {
  const page = await browser.newPage(options);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith("file:") || faults.push(request.url()));
  await page.goto(pathToFileURL(report).href);
  return { page, faults };
}

test("the page of 10,000 items is under 10 MB", () => assert.ok(statSync(report).size < 10e6));

test("items can be searched, sorted and chosen, and their names stay text", async () => {
  const { page, faults } = await open();
  const table = page.locator("#explorer");
  const names = table.locator("tbody td:first-child");
  await table.getByRole("searchbox").fill("PIECE 9999");
  assert.deepEqual(await names.allTextContents(), ["P9999"]);
  await table.getByRole("searchbox").fill("");
  await table.locator("th", { hasText: "Product" }).click();
  assert.deepEqual((await names.allTextContents()).slice(0, 4), [HOSTILE, "P0", "P1", "P2"]);
  await table.locator("th", { hasText: "Product" }).click();
  assert.equal(await names.first().textContent(), "P9999");
  await table.locator("th", { hasText: "Order value" }).click();
  await names.first().click();
  assert.equal(await page.locator("dialog h2").textContent(), HOSTILE);
  assert.equal(await page.locator("dialog svg path[fill=none]").count(), 4);
  assert.match(await page.locator("dialog svg").first().textContent(), /2024-01-01/);
  assert.equal(await page.locator("img").count(), 0);
  assert.deepEqual(faults, []);
});

test("without scripts the orders can still be read and saved", async () => {
  const { page } = await open({ javaScriptEnabled: false });
  assert.ok((await page.locator("tr[data-item]").first().textContent()).includes(HOSTILE));
  const [download] = await Promise.all([page.waitForEvent("download"), page.locator("a[download]").click()]);
  const saved = readFileSync(await download.path(), "utf8");
  assert.equal(saved, readFileSync(orders, "utf8"));
  assert.ok(saved.includes(",'=1+1,"));
});

test("on a phone only the tables scroll sideways", async () => {
  const { page } = await open({ viewport: { width: 420, height: 800 } });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 420);
});
