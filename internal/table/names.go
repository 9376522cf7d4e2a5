package table

import "strings"

// Names finds the proper spelling of an id.
type Names struct {
	byKey    map[string]string
	unspaced map[string]string // empty where ids differ in their spaces alone
}

// NewNames indexes ids by their [Key].
func NewNames(ids []string) Names {
	names := Names{make(map[string]string, len(ids)), make(map[string]string, len(ids))}
	for _, id := range ids {
		key := Key(id)
		names.byKey[key] = id
		if _, taken := names.unspaced[withoutSpaces(key)]; taken {
			id = ""
		}
		names.unspaced[withoutSpaces(key)] = id
	}
	return names
}

func withoutSpaces(key string) string { return strings.ReplaceAll(key, " ", "") }

// Find returns the one id that text stands for, whatever its letter case and spaces.
func (n Names) Find(text string) (id string, ok bool) {
	key := Key(text)
	if id, ok = n.byKey[key]; ok {
		return id, true
	}
	id = n.unspaced[withoutSpaces(key)]
	return id, id != ""
}

// Spell returns the id that text stands for, or text itself if there is none.
func (n Names) Spell(text string) string {
	if id, ok := n.Find(text); ok {
		return id
	}
	return text
}
