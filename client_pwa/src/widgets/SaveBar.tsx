import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Icon } from "./Icon";

function outOfView(foot: HTMLElement): Element[] {
  const top = document.querySelector("header")?.offsetHeight ?? 0;
  const bottom = foot.getBoundingClientRect().top;
  const messages = foot.closest("form")?.querySelectorAll(".message.bad, .message.warn") ?? [];
  return [...messages].filter((message) => {
    const box = message.getBoundingClientRect();
    return box.top < top || box.bottom > bottom || message.closest("details:not([open])");
  });
}

export function reveal(message: Element | null | undefined): void {
  message?.closest("details")?.setAttribute("open", "");
  message?.scrollIntoView({ block: "center" });
}

/** The foot of a form. It repeats the errors and warnings that cannot be seen from there. */
export function SaveBar({ children }: { children: ComponentChildren }) {
  const foot = useRef<HTMLDivElement>(null);
  const room = useRef<HTMLDivElement>(null);
  const repeats = useRef<HTMLDivElement>(null);
  const [unseen, setUnseen] = useState<Element[]>([]);

  // After every drawing, which may have moved or changed any message.
  useLayoutEffect(() => {
    const look = () => {
      if (!foot.current || !room.current) return;
      room.current.style.height = `${repeats.current?.offsetHeight}px`;
      const found = outOfView(foot.current);
      if (found.length !== unseen.length || found.some((one, at) => one !== unseen[at])) {
        setUnseen(found);
      }
    };
    const frame = requestAnimationFrame(look);
    const events = ["scroll", "resize", "toggle"];
    for (const name of events) addEventListener(name, look, true);
    return () => {
      cancelAnimationFrame(frame);
      for (const name of events) removeEventListener(name, look, true);
    };
  });

  return (
    <div ref={room}>
      <div ref={foot} class="foot">
        <div ref={repeats} class="repeats">
          {unseen.map((message) => {
            const label = message.closest(".field")?.firstElementChild?.textContent;
            const bad = message.matches(".bad");
            return (
              <button
                key={message}
                type="button"
                class={bad ? "repeat bad" : "repeat warn"}
                onClick={() => reveal(message)}
              >
                <Icon name={bad ? "cross" : "alert"} />
                {[label, message.textContent].filter(Boolean).join(" — ")}
              </button>
            );
          })}
        </div>
        <div class="save">{children}</div>
      </div>
    </div>
  );
}
