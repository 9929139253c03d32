import { newTenant } from "./tenant.js";

export const banner = { headline: "Gold saver", ctaText: "Open one", ctaUrl: "/apply" };

/** A tenant with the channel "Website", a goal for purchases, and for each named placement one offer's creative. */
export async function websiteTenant(creatives = { hero: { content: banner } }, channelFields = {}) {
  const tenant = await newTenant();
  const create = async (path, body) => (await tenant.api("POST", path, body)).id;
  const status = "active";
  const channelId = await create("/channels", { name: "Website", channelType: "web", status, ...channelFields });
  for (const [name, creative] of Object.entries(creatives)) {
    const placementId = await create("/placements", { name, channelId });
    const offerId = await create("/offers", { name: `Offer for ${name}`, status });
    await create("/creatives", {
      name,
      status,
      offerId,
      channelId,
      placementId,
      templateType: "web_banner",
      ...creative,
    });
  }
  await create("/goals", { name: "Purchase", eventType: "purchase", valueProperty: "amount" });
  return tenant;
}
