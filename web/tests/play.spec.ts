import { duet, solo } from "./songs";
import { expect, test } from "./studio";

test("the demo plays from the space bar, and the page shows it", async ({ studio, page }) => {
  await expect(studio.button("Substitute instruments")).toBeVisible();
  await page.keyboard.press("Space");
  await studio.hearsSound();
  await expect(page.getByTestId("time")).not.toHaveText("0:00");
  await expect(page.getByTestId("voices")).not.toHaveText("0");
  await expect(page.locator(".running").first()).toBeVisible();
  await page.keyboard.press("Space");
  await studio.hears();

  await page.keyboard.press("Home");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowRight");
  await expect(page.getByTestId("bar")).toHaveText("3.1");
  await page.keyboard.press("ArrowLeft");
  await expect(page.getByTestId("bar")).toHaveText("2.1");
});

test("solo, mute and seek change what is heard", async ({ studio, page }) => {
  await studio.open("duet.txt", duet, "Duet");
  await studio.button("Play").click();
  await studio.hears("c", "f+");
  await studio.button("Solo track 1").click();
  await studio.hears("f+");
  await studio.button("Solo track 1").click();
  await studio.button("Mute track 1").click();
  await studio.hears("c");

  await page.getByRole("slider", { name: "Position" }).fill("301");
  await studio.hears("d+");
  await expect(page.getByTestId("time")).toHaveText(/^5:0/);
  await expect(page.locator(".running", { hasText: "d+1" })).toBeVisible();
});

test("a song that ends leads to the next", async ({ studio }) => {
  await studio.pick({ "1.txt": solo("First", "c8 end"), "2.txt": solo("Second", "a1") });
  await expect(studio.title).toHaveText("First");
  await studio.button("Play").click();
  await expect(studio.title).toHaveText("Second");
  await studio.hears("a");
});

test("a song that reads the condition gets a control for it", async ({ studio, page }) => {
  await expect(page.getByLabel("Condition")).toHaveCount(0);
  await studio.open("fork.txt", `${solo("Fork", "jump_if 3 other  c1")}other:\n  a1\n  jump again\n`, "Fork");
  await studio.button("Play").click();
  await studio.hears("c");
  await page.getByLabel("Condition").fill("3");
  await page.keyboard.press("Enter");
  await studio.hears("a");
});

test("an instrument can be played by itself", async ({ studio, page }) => {
  await studio.open("duet.txt", duet, "Duet");
  await studio.tab("Instruments");
  await expect(page.getByRole("list", { name: "Instruments" })).toContainText("substitute");
  await expect(page.getByRole("img", { name: "Waveform" })).toBeVisible();
  await studio.button("A5").hover();
  await page.mouse.down();
  await studio.hears("a");
});

test("it plays with its host gone", async ({ studio, page }) => {
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  studio.server.close().closeAllConnections();
  await page.reload();
  await studio.button("Play").click();
  await studio.hearsSound();
});

test("it fits a phone", async ({ studio, page }) => {
  await page.setViewportSize({ width: 360, height: 700 });
  for (const tab of ["Text", "Instruments", "Export"]) {
    await studio.tab(tab);
    const overflow = (element: Element) => element.scrollWidth - element.clientWidth;
    expect(await page.locator("html").evaluate(overflow)).toBe(0);
    expect(await page.locator("main").evaluate(overflow)).toBe(0);
  }
  await studio.button("Songs").click();
  await studio.songs.first().click();
  await expect(studio.songs.first()).toBeHidden();
  await studio.hearsSound();
});
