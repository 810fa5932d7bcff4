import type { Page } from "@playwright/test";
import { solo } from "./songs";
import { expect, test } from "./studio";

async function retype(page: Page, line: string, text: string) {
  await page.locator(".cm-line", { hasText: line }).click();
  await page.keyboard.press("End");
  await page.keyboard.press("Shift+Home");
  await page.keyboard.insertText(text);
}

test("an edit is heard, a mistake is shown in place, and both survive a reload", async ({ studio, page }) => {
  await studio.open("one.txt", solo("One", "c1"), "One");
  await studio.button("Play").click();
  await studio.hears("c");
  await retype(page, "c1", "a1");
  await studio.hears("a");

  await retype(page, "a1", "a1 volumm 3");
  await expect(page.locator(".cm-lintRange-error").first()).toHaveText("volumm");
  await expect(page.getByRole("list", { name: "Mistakes in the text" })).toContainText(/Line 6.*volume/);
  await studio.hears("a");
  await expect(page.getByText("This edit is kept in the browser.")).toBeVisible();

  await page.reload();
  await expect(studio.editor).toContainText("a1 volumm 3");
  await studio.button("Play").click();
  await studio.hears("a");

  page.once("dialog", (dialog) => dialog.accept());
  await studio.button("Discard").click();
  await expect(studio.songs.filter({ hasText: /^One$/ })).toHaveCount(0);
});

test("a finding leads to its place in the text", async ({ studio, page }) => {
  await studio.open("broken.txt", solo("Broken", "c1 c1 c2 .byte 0xff"), "Broken");
  await studio.tab("Check");
  await page.getByRole("list", { name: "Findings" }).getByRole("button", { name: /bar 3/ }).first().click();
  await expect(page.getByTestId("bar")).toHaveText("3.1");
  await expect.poll(() => page.evaluate(() => String(getSelection()))).toContain("0xff");
});
