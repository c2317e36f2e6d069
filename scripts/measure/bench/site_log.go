package main

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// siteLog is shaped like the log of a small public site, whose lines have 240 bytes on
// average. A visitor asks for a page and then for its images and styles, so most lines have
// the agent of the line before. A few agents and pages are common and thousands are rare,
// one line in seven is a robot's, and the lines of one minute are out of order.
type siteLog struct {
	// visits are going on side by side, and the first one made the last request.
	visits [4]siteVisit
}

type siteVisit struct {
	ip, agent, page string
	requestsLeft    int
}

const siteLines, siteDays = 1_700_000, 90

func (s *siteLog) line(dst []byte, rng *rand.Rand, i int) []byte {
	if rng.IntN(3) == 0 {
		other := rng.IntN(len(s.visits))
		s.visits[0], s.visits[other] = s.visits[other], s.visits[0]
	}
	v := &s.visits[0]
	var target, referer string
	if v.requestsLeft > 0 {
		target, referer = siteAsset(rng, v.page), "https://www.example.com"+v.page
	} else {
		*v = newSiteVisit(rng)
		target = v.page + pick(rng, "", "", "", "?feed=rss", "?utm_source=newsletter&utm_medium=email&utm_campaign=spring")
		referer = pick(rng, "-", "-", "-", "https://search.example/?q=how+to+count+distinct+visitors")
	}
	v.requestsLeft--
	minute := int(int64(i) * siteDays * 24 * 60 / siteLines)
	return fmt.Appendf(dst, "%s - - [%s] \"GET %s HTTP/1.1\" %s %d \"%s\" \"%s\"\n", v.ip,
		moment(60*minute+rng.IntN(60)).Format("02/Jan/2006:15:04:05 -0700"), target, siteStatus(rng), longTail(rng, 500_000), referer, v.agent)
}

// longTail returns a number below limit. Each doubling is as likely as the next.
func longTail(rng *rand.Rand, limit float64) int { return int(math.Pow(limit, rng.Float64())) - 1 }

func newSiteVisit(rng *rand.Rand) siteVisit {
	v := siteVisit{ip: address(rng, 300_000), page: sitePage(longTail(rng, 2_000)), requestsLeft: 1}
	if rng.IntN(3) == 0 {
		v.agent = robotAgent(longTail(rng, 500))
		return v
	}
	v.agent = browserAgent(longTail(rng, 6_000))
	v.requestsLeft += longTail(rng, 8)
	return v
}

func sitePage(n int) string {
	return fmt.Sprintf([]string{"/articles/%d/", "/blog/notes/on-counting-things-%d.html", "/talks/meetup-%d/", "/projects/tool%d/"}[n%4], n)
}

func siteAsset(rng *rand.Rand, page string) string {
	if rng.IntN(2) == 0 {
		return pick(rng, "/favicon.ico", "/style.css", "/reset.css", "/images/banner.png", "/scripts/menu.js", "/fonts/body.woff")
	}
	return "/files" + page[:len(page)-1] + pick(rng, "/images/overview.png", "/images/portrait.jpg", "/plugin/slides.js", "/theme/dark.css")
}

func siteStatus(rng *rand.Rand) string {
	if rng.IntN(11) == 0 {
		return pick(rng, "304", "304", "404", "301")
	}
	return "200"
}

func browserAgent(n int) string {
	system := []string{"Windows NT 10.0; Win64; x64", "Macintosh; Intel Mac OS X 10_15_7", "X11; Linux x86_64", "Linux; Android 14; K"}[n/5%4]
	if n%5 < 2 {
		return fmt.Sprintf("Mozilla/5.0 (%s; rv:%d.0) Gecko/20100101 Firefox/%[2]d.%d", system, 130-n%40, n/40)
	}
	return fmt.Sprintf("Mozilla/5.0 (%s) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/%d.0.%d.0 Safari/537.36", system, 130-n%40, n/40)
}

func robotAgent(n int) string {
	return fmt.Sprintf([]string{
		"Mozilla/5.0 (compatible; ExampleBot/2.%d; +https://search.example/about.html)", "curl/8.%d.0",
		"python-requests/2.%d", "Feed Crawler/1.%d (https://feeds.example/)", "Uptime Monitor/%d",
	}[n%5], n/5)
}
