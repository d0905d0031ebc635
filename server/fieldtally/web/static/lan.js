// Finds the best HTTPS address of the laptop that this tablet can both reach and trust.

const origins = document.getElementById("reach").dataset.origins.split(" ");

function answers(origin) {
  const asked = fetch(`${origin}/api/v1/health`, { mode: "no-cors", cache: "no-store" });
  const patience = new Promise((_, giveUp) => setTimeout(giveUp, 6000));
  return Promise.race([asked, patience]).then(
    () => true,
    () => false,
  );
}

async function firstThatAnswers() {
  const replies = origins.map(answers);
  for (const [index, reply] of replies.entries()) {
    if (await reply) return index;
  }
  return -1;
}

async function look() {
  const best = await firstThatAnswers();
  const state = best < 0 ? "untrusted" : best === 0 ? "name" : "address";
  for (const part of document.querySelectorAll("[data-when]")) {
    part.hidden = !part.dataset.when.split(" ").includes(state);
  }
  // An invite's code rides along after the #.
  if (best >= 0) document.getElementById("open-app").href = `${origins[best]}/app/${location.hash}`;
  if (best !== 0) setTimeout(look, 2000);
}

look();
